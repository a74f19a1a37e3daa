import type { FieldProblem } from '../runtime/service-error.js';
import { isObject } from '../schema/shape.js';
import { roundedIn, TOO_LONG } from './numbers.js';
import { fieldName, MAX_PROBLEMS } from './problems.js';

/** NUL or half of a surrogate pair, which a database would reject or silently change. */
const UNSTORABLE_TEXT = /[\0\p{Cs}]/u;

/** Adds a problem for each value that could not be kept exactly as it was sent in `source`. */
export function findUnstorable(
  value: unknown,
  where: FieldProblem['in'],
  problems: FieldProblem[],
  source?: Buffer,
  path: (string | number)[] = [],
): FieldProblem[] {
  let message: string | undefined;
  if (typeof value === 'string') {
    if (UNSTORABLE_TEXT.test(value)) message = 'must not hold NUL or an unpaired surrogate';
  } else if (typeof value === 'number') {
    if (!Number.isFinite(value)) message = 'is too large a number';
    else if (Math.abs(value) > Number.MAX_SAFE_INTEGER && source && roundedIn(source).has(value)) {
      message = TOO_LONG;
    }
  } else if (Array.isArray(value) || isObject(value)) {
    // `Object.keys` would make a string of each index.
    for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
      if (problems.length >= MAX_PROBLEMS) break;
      path.push(key);
      findUnstorable((value as Record<string, unknown>)[key], where, problems, source, path);
      path.pop();
    }
  }
  if (message) {
    const code = typeof value === 'string' ? 'invalid_text' : 'too_large';
    problems.push({ in: where, field: fieldName(path), message, code });
  }
  return problems;
}
