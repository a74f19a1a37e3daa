import type { FieldProblem } from '../../runtime/service-error.js';
import { roundedIn, TOO_LONG } from './numbers.js';
import { isObject, type Shape } from './shape.js';

/** Fills in the schema's defaults, in place. `filling` ends a default that holds itself. */
export function withDefaults(value: unknown, shape: Shape, filling?: readonly Shape[]): unknown {
  if (value === undefined) {
    if (typeof shape.default !== 'object') return shape.default;
    if (filling?.includes(shape)) return undefined;
    return withDefaults(structuredClone(shape.default), shape, [...(filling ?? []), shape]);
  }
  if (Array.isArray(value)) {
    const { items } = shape;
    for (const item of value) withDefaults(item, items, filling);
  } else if (isObject(value)) {
    for (const [name, property] of shape.properties) {
      const sent = Object.hasOwn(value, name) ? value[name] : undefined;
      const filled = withDefaults(sent, property, filling);
      if (filled !== sent && !shape.required.has(name)) value[name] = filled;
    }
  }
  return value;
}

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
