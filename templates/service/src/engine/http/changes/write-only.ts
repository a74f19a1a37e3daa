import { isDeepStrictEqual } from 'node:util';
import type { Params } from '../../resources/operation.js';
import { isObject, type Shape } from '../../schema/shape.js';
import { memberOf, type RowValue } from './row-value.js';

/** Restores the stored writeOnly members in a PUT body, since its caller could not read them. */
export function withWriteOnly(body: Params, row: RowValue, shape: Shape): Params {
  const fields = Object.entries(body).map(([name, value]): [string, unknown] => {
    const member = shape.properties.get(name) ?? shape.others;
    return [name, member ? restored(value, memberOf(row, name), member) : value];
  });
  return Object.fromEntries(fields);
}

function restored(sent: unknown, row: RowValue, shape: Shape): unknown {
  if (isDeepStrictEqual(sent, row.shown)) return row.stored;
  if (Array.isArray(sent)) {
    // A changed item may be a different item, which must not inherit the stored one's secret.
    return sent.map((item: unknown, index) => {
      const { stored, shown } = memberOf(row, index);
      return isDeepStrictEqual(item, shown) ? stored : item;
    });
  }
  if (!isObject(sent) || !isObject(row.stored)) return sent;
  const hidden = Object.entries(row.stored).filter(
    ([name]) => shape.properties.get(name)?.isAlwaysWriteOnly,
  );
  return { ...Object.fromEntries(hidden), ...withWriteOnly(sent, row, shape) };
}
