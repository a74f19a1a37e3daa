import { createHash } from 'node:crypto';
import { sql } from 'kysely';
import { invalid, ServiceError } from '../runtime/service-error.js';
import { comparable, type Condition } from './conditions.js';
import type { Cells } from './drivers/driver.js';
import type { SortKey } from './order.js';
import { comparedName } from './schema.js';
import { problemWith } from './values.js';

/** A stretch of a sorted list that an index can be read for. */
export interface Stretch {
  keys: readonly SortKey[];
  conditions: Condition[];
}

/** The row's sort values, with a checksum that ties them to this table and order. */
export function cursorOf(table: string, keys: readonly SortKey[], row: Cells): string {
  const values = JSON.stringify(keys.map(({ column }) => row[column.name]));
  return signed(table, keys, Buffer.from(values).toString('base64url'));
}

/**
 * What follows the cursor, in order. Where the first key may be null, the rows with a value and
 * those without are read apart: no index has them in that order in both directions.
 */
export function stretchesAfter(table: string, keys: readonly SortKey[], cursor = ''): Stretch[] {
  const values = cursor === '' ? undefined : valuesIn(cursor, table, keys);
  const from = (some: readonly SortKey[], position?: unknown[]): Condition[] =>
    position ? [following(some, position)] : [];
  const [first, ...rest] = keys;
  if (!first?.column.nullable) return [{ keys, conditions: from(keys, values) }];

  const name = sql.id(comparedName(first.column));
  const isNull: Condition = sql`${name} is null`;
  if (values?.[0] === null) {
    return [{ keys: rest, conditions: [isNull, ...from(rest, values.slice(1))] }];
  }
  const valued = [{ ...first, column: { ...first.column, nullable: false } }, ...rest];
  return [
    { keys: valued, conditions: values ? from(valued, values) : [sql`${name} is not null`] },
    { keys: rest, conditions: [isNull] },
  ];
}

/** The condition for the rows that sort after these values. */
function following(keys: readonly SortKey[], values: readonly unknown[]): Condition {
  const [{ column, descending }, ...rest] = keys as [SortKey, ...SortKey[]];
  const sign = sql.raw(descending ? '<' : '>');
  if (keys.every((key) => key.descending === descending && !key.column.nullable)) {
    const names = keys.map((key) => sql.id(comparedName(key.column)));
    const bounds = keys.map((key, at) => comparable(key.column, values[at]));
    return sql`(${sql.join(names)}) ${sign} (${sql.join(bounds)})`;
  }
  const name = sql.id(comparedName(column));
  const tie = following(rest, values.slice(1));
  if (values[0] === null) return sql`(${name} is null and ${tie})`;
  const value = comparable(column, values[0]);
  // The first comparison follows from the second, but only it can bound an index scan.
  const later: Condition = sql`(${name} ${sign}= ${value}
    and (${name} ${sign} ${value} or ${tie}))`;
  return column.nullable ? sql`(${later} or ${name} is null)` : later;
}

/** The checksum has no secret: a cursor grants nothing, so a forged one is only a position. */
function signed(table: string, keys: readonly SortKey[], values: string): string {
  const order = keys.map(({ column, descending }) => [column.name, column.type, descending]);
  const checksum = createHash('sha256').update(JSON.stringify([table, order, values]));
  return `${values}.${checksum.digest('base64url').slice(0, 12)}`;
}

function valuesIn(cursor: string, table: string, keys: readonly SortKey[]): unknown[] {
  const [encoded = ''] = cursor.split('.');
  const values = cursor === signed(table, keys, encoded) ? parsed(encoded) : [];
  const fits = ({ column }: SortKey, at: number): boolean =>
    values[at] === null ? Boolean(column.nullable) : !problemWith(column, values[at]);
  if (keys.every(fits)) return values;
  const message = 'is not a cursor of this list in this order';
  throw new ServiceError(
    invalid([{ in: 'query', field: 'after', message, code: 'invalid_cursor' }]),
  );
}

function parsed(encoded: string): unknown[] {
  try {
    return [JSON.parse(Buffer.from(encoded, 'base64url').toString()) as unknown].flat();
  } catch {
    return [];
  }
}
