import { isDeepStrictEqual } from 'node:util';
import type { FieldProblem } from '../../runtime/service-error.js';
import { isObject, type Shape } from '../../schema/shape.js';
import { fieldName, MAX_PROBLEMS } from '../problems.js';
import { storedId } from '../row-ids.js';
import { memberOf, type RowValue } from './row-value.js';

const DATE_TIME = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(\.\d{1,9})?(Z|[+-]\d\d:\d\d)$/i;

/**
 * Reports each read-only value in `sent` that differs from what a response would show. Matching
 * ones are replaced in place by the stored value, which may have writeOnly members.
 */
export function checkReadOnly(
  sent: unknown,
  row: RowValue,
  shape: Shape,
  problems: FieldProblem[] = [],
  path: readonly (string | number)[] = [],
): FieldProblem[] {
  if (shape.isFree || !(isObject(sent) || Array.isArray(sent))) return problems;
  const members = sent as Record<string, unknown>;
  for (const key of Array.isArray(sent) ? sent.keys() : Object.keys(sent)) {
    if (problems.length >= MAX_PROBLEMS) break;
    const below =
      typeof key === 'number' ? shape.items : (shape.properties.get(key) ?? shape.others);
    const value = members[key];
    if (!below || (!below.readOnly && typeof value !== 'object')) continue;
    const member = memberOf(row, key);
    if (!below.readOnly) checkReadOnly(value, member, below, problems, [...path, key]);
    else if (!isSame(value, member.shown ?? null)) {
      const field = fieldName([...path, key]);
      const message = 'is read-only, and differs from the row';
      problems.push({ in: 'body', field, message, code: 'read_only' });
    } else if (member.stored === undefined) Reflect.deleteProperty(members, key);
    else members[key] = member.stored;
  }
  return problems;
}

/** A client that parses ids and times may send them back in another format. */
function isSame(sent: unknown, shown: unknown): boolean {
  if (typeof sent !== 'string' || typeof shown !== 'string') return isDeepStrictEqual(sent, shown);
  return canonical(sent) === canonical(shown);
}

function canonical(text: string): string {
  const [, time, fraction = 0, zone] = DATE_TIME.exec(text) ?? [];
  const instant = time ? Date.parse(`${time}${zone}`.toUpperCase()) : NaN;
  return Number.isNaN(instant) ? storedId(text) : `${instant} ${Number(fraction)}`;
}
