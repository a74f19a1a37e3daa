import type { FieldProblem } from '../../runtime/service-error.js';
import { isObject, type Shape } from './shape.js';

/** Fills in the schema's defaults, in place. */
export function withDefaults(value: unknown, shape: Shape): unknown {
  if (value === undefined) {
    if (typeof shape.default !== 'object') return shape.default;
    return withDefaults(structuredClone(shape.default), shape);
  }
  if (Array.isArray(value)) {
    if (shape.items) for (const item of value) withDefaults(item, shape.items);
  } else if (isObject(value)) {
    for (const [name, property] of shape.properties) {
      const filled = withDefaults(Object.hasOwn(value, name) ? value[name] : undefined, property);
      if (filled !== undefined) value[name] = filled;
    }
  }
  return value;
}

/** NUL and half of a surrogate pair, which a database would refuse or silently change. */
const UNSTORABLE_TEXT = /[\0\p{Cs}]/u;

/** Adds a problem for each value that could not be kept exactly as it was sent. */
export function findUnstorable(
  value: unknown,
  where: FieldProblem['in'],
  problems: FieldProblem[],
  path: string[] = [],
): void {
  let message: string | undefined;
  if (typeof value === 'string') {
    if (UNSTORABLE_TEXT.test(value)) message = 'must not hold NUL or an unpaired surrogate';
  } else if (typeof value === 'number') {
    if (!Number.isFinite(value)) message = 'is too large a number';
  } else if (typeof value === 'object' && value !== null) {
    for (const key of Object.keys(value)) {
      path.push(key);
      findUnstorable((value as Record<string, unknown>)[key], where, problems, path);
      path.pop();
    }
  }
  if (message) problems.push({ in: where, field: path.join('.'), message });
}
