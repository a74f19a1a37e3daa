import { isObject, type Shape } from './shape.js';

/** A copy of `value` with only what its schema declares, so that a stored secret is never sent. */
export function serialize(value: unknown, shape: Shape): unknown {
  if (typeof value !== 'object' || value === null || shape.isFree) return value;
  const { toJSON } = value as { toJSON?: () => unknown };
  const data = typeof toJSON === 'function' ? toJSON.call(value) : value;
  if (Array.isArray(data)) {
    const { items } = shape;
    return data.map((item) => serialize(item, items));
  }
  if (!isObject(data)) return data;

  const { properties, others } = shape;
  const part: Record<string, unknown> = {};
  for (const [name, property] of properties) {
    const member = data[name];
    // A getter counts; what every object inherits, such as `constructor`, does not.
    if (member === undefined || property.writeOnly || typeof member === 'function') continue;
    part[name] = serialize(member, property);
  }
  if (!others) return part;
  const undeclared = Object.entries(data)
    .filter(([name]) => !properties.has(name))
    .map(([name, member]) => [name, serialize(member, others)] as const);
  return { ...part, ...Object.fromEntries(undeclared) };
}
