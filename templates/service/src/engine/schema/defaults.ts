import { ServiceError } from '../runtime/service-error.js';
import { isObject, type Shape } from './shape.js';

/** About how many bytes of JSON the defaults may still add to a body. */
export interface Budget {
  left: number;
}

/** A list of `{}` could otherwise grow to hundreds of times its size. */
export function budgetFor(bodyBytes: number): Budget {
  return { left: 4 * Math.max(bodyBytes, 1024 * 1024) };
}

/**
 * Fills in the schema's defaults, in place. A body that will be validated has a `budget`, and
 * values that are sure to be rejected are skipped. `filling` stops recursive defaults.
 */
export function withDefaults(
  value: unknown,
  shape: Shape,
  budget?: Budget,
  filling?: readonly Shape[],
): unknown {
  if (value === undefined) {
    if (typeof shape.default !== 'object') return shape.default;
    if (filling?.includes(shape)) return undefined;
    // Several times as fast as `structuredClone`.
    const copy: unknown = JSON.parse(shape.defaultJson);
    return withDefaults(copy, shape, budget, [...(filling ?? []), shape]);
  }
  if (shape.isFree || (budget && !filling && isPlainlyInvalid(value, shape))) return value;
  if (Array.isArray(value)) {
    const { items } = shape;
    for (const item of value) withDefaults(item, items, budget, filling);
  } else if (isObject(value)) {
    for (const [name, property] of shape.properties) {
      const sent = Object.hasOwn(value, name) ? value[name] : undefined;
      const filled = withDefaults(sent, property, budget, filling);
      if (filled === sent || shape.required.has(name)) continue;
      value[name] = filled;
      if (budget) spend(budget, `"${name}":,`.length + property.defaultJson.length);
    }
  }
  return value;
}

function spend(budget: Budget, bytes: number): void {
  budget.left -= bytes;
  if (budget.left >= 0) return;
  const details = [{ in: 'body', field: '', message: 'is too large once it has its defaults' }];
  throw new ServiceError({ code: 'request/too_large', details });
}

function isPlainlyInvalid(value: unknown, { maxItems, required }: Shape): boolean {
  if (Array.isArray(value)) return value.length > maxItems;
  if (!isObject(value)) return false;
  for (const name of required) if (!Object.hasOwn(value, name)) return true;
  return false;
}
