import { isObject, type Shape } from './shape.js';

/** A copy of `value` with only what its schema declares, so that a stored secret cannot go out. */
export function declaredPart(value: unknown, shape: Shape): unknown {
  if (Array.isArray(value)) {
    const { items } = shape;
    return items ? value.map((item) => declaredPart(item, items)) : value;
  }
  if (!isObject(value) || (shape.others && typeof value.toJSON === 'function')) return value;

  const part: Record<string, unknown> = {};
  for (const [name, property] of shape.properties) {
    if (property.writeOnly || !Object.hasOwn(value, name)) continue;
    part[name] = declaredPart(value[name], property);
  }
  if (shape.others) {
    for (const name of Object.keys(value)) {
      if (shape.properties.has(name) || name === '__proto__') continue;
      part[name] = declaredPart(value[name], shape.others);
    }
  }
  return part;
}
