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
