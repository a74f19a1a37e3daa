import type { FieldProblem } from '../../runtime/service-error.js';
import { roundedIn, TOO_LONG } from './numbers.js';

/** NUL and half of a surrogate pair, which a database would refuse or silently change. */
const UNSTORABLE_TEXT = /[\0\p{Cs}]/u;

/** Adds a problem for each value that could not be kept exactly as it was sent in `source`. */
export function findUnstorable(
  value: unknown,
  where: FieldProblem['in'],
  problems: FieldProblem[],
  source?: Buffer,
  path: string[] = [],
): void {
  let message: string | undefined;
  if (typeof value === 'string') {
    if (UNSTORABLE_TEXT.test(value)) message = 'must not hold NUL or an unpaired surrogate';
  } else if (typeof value === 'number') {
    if (!Number.isFinite(value)) message = 'is too large a number';
    else if (Math.abs(value) > Number.MAX_SAFE_INTEGER && source && roundedIn(source).has(value)) {
      message = TOO_LONG;
    }
  } else if (typeof value === 'object' && value !== null) {
    for (const key of Object.keys(value)) {
      path.push(key);
      findUnstorable((value as Record<string, unknown>)[key], where, problems, source, path);
      path.pop();
    }
  }
  if (message) problems.push({ in: where, field: path.join('.'), message });
}
