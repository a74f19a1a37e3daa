import { sql, type RawBuilder, type SqlBool } from 'kysely';
import type { Comparison, Query } from '../resources/storage.js';
import { invalid, ServiceError } from '../runtime/service-error.js';
import type { Cells } from './drivers/driver.js';
import type { ColumnShape } from './migration.js';
import { comparedName } from './schema.js';
import type { StoredTable } from './stored-table.js';
import { instantKey, problemWith } from './values.js';

type Condition = RawBuilder<SqlBool>;

const RANGES = { lt: '<', lte: '<=', gt: '>', gte: '>=' } as const;

/** A query's `where` and `member` as one condition. Undefined values are ignored. */
export function conditionFor(
  table: StoredTable,
  { where = {}, member }: { where?: object; member?: Query<Cells>['member'] },
): Condition {
  const conditions = Object.entries(where as Cells).flatMap(([field, test]) => {
    if (test === undefined) return [];
    const column = table.column(field);
    if (column.type === 'json' || Array.isArray(test)) {
      throw new TypeError(`${table.name}.${field}: arrays and objects cannot be compared`);
    }
    return typeof test === 'object' && test ? compare(column, test) : [isOneOf(column, [test])];
  });
  if (member) {
    const user = isOneOf({ name: 'user_id', type: 'text' }, [member.userId]);
    const role = isOneOf({ name: 'role', type: 'text' }, member.roles);
    conditions.push(
      sql`id in (select row_id from ${sql.id(member.table)} where ${user} and ${role})`,
    );
  }
  return conditions.length > 0 ? sql`${sql.join(conditions, sql` and `)}` : sql`true`;
}

/** Ties sort by id in the same direction, so that one index serves both directions. */
export function orderFor(table: StoredTable, sort: Query<Cells>['sort']): RawBuilder<unknown> {
  const direction = sql.raw(sort?.descending ? 'desc' : 'asc');
  // A UUID v7 encodes `created_at`, so both sort alike.
  if (!sort || sort.field === 'id' || sort.field === 'created_at') return sql`id ${direction}`;
  const column = table.column(sort.field);
  const nulls = sql.raw(column.nullable ? ' nulls last' : '');
  return sql`${sql.id(comparedName(column))} ${direction}${nulls}, id ${direction}`;
}

function compare(column: ColumnShape, comparison: Comparison<unknown>): Condition[] {
  return Object.entries<unknown>({ ...comparison }).flatMap(([operator, value]): Condition[] => {
    if (value === undefined) return [];
    if (operator === 'in') return [isOneOf(column, value as unknown[])];
    if (operator === 'not') return [sql`(${isOneOf(column, [value])}) is not true`];
    if (!Object.hasOwn(RANGES, operator)) throw new TypeError(`${operator} is not a comparison`);
    const sign = sql.raw(RANGES[operator as keyof typeof RANGES]);
    return [sql`${sql.id(comparedName(column))} ${sign} ${bound(column, value)}`];
  });
}

/** A value that the column cannot store matches nothing. PostgreSQL would fail on it. */
function isOneOf(column: ColumnShape, values: readonly unknown[]): Condition {
  const name = sql.id(comparedName(column));
  const possible = values
    .filter((value) => !problemWith(column, value))
    .map((value) => comparable(column, value));
  const listed: Condition =
    possible.length > 0 ? sql`${name} in (${sql.join(possible)})` : sql`false`;
  if (!values.includes(null)) return listed;
  return possible.length > 0 ? sql`(${listed} or ${name} is null)` : sql`${name} is null`;
}

function bound(column: ColumnShape, value: unknown): unknown {
  const message = value === null ? undefined : problemWith(column, value);
  if (!message) return value === null ? null : comparable(column, value);
  if (column.type === 'integer' && Number.isFinite(value)) {
    return sql`cast(${value} as double precision)`;
  }
  throw new ServiceError(invalid([{ in: 'query', field: column.name, message }]));
}

function comparable({ name, type }: ColumnShape, value: unknown): unknown {
  if (type === 'instant') return instantKey(value as string);
  if (name !== 'created_at' && name !== 'updated_at') return value;
  // These are stored in UTC to the millisecond. Further digits go after the Z, to sort correctly.
  return instantKey(value as string)?.replace(/\.\d{3}/, '$&Z') ?? value;
}
