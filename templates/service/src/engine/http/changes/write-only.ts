import { isDeepStrictEqual } from 'node:util';
import type { Params } from '../../resources/operation.js';
import { isObject, type Shape } from '../../schema/shape.js';
import { versionsAt, type Versions } from './versions.js';

/** Gives each field of a PUT the writeOnly members that its caller was never shown. */
export function withWriteOnly(body: Params, row: Versions, shape: Shape): Params {
  const fields = Object.entries(body).map(([name, value]): [string, unknown] => {
    const member = shape.properties.get(name) ?? shape.others;
    return [name, member ? restored(value, versionsAt(row, name), member) : value];
  });
  return Object.fromEntries(fields);
}

function restored(sent: unknown, versions: Versions, shape: Shape): unknown {
  if (isDeepStrictEqual(sent, versions.shown)) return versions.stored;
  if (Array.isArray(sent)) {
    // An item that differs may be another one, which must not inherit a secret.
    return sent.map((item: unknown, index) => {
      const { stored, shown } = versionsAt(versions, index);
      return isDeepStrictEqual(item, shown) ? stored : item;
    });
  }
  if (!isObject(sent) || !isObject(versions.stored)) return sent;
  const hidden = Object.entries(versions.stored).filter(
    ([name]) => shape.properties.get(name)?.isAlwaysWriteOnly,
  );
  return { ...Object.fromEntries(hidden), ...withWriteOnly(sent, versions, shape) };
}
