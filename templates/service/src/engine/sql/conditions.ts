import { sql, type RawBuilder, type SqlBool } from 'kysely';
import type { Query } from '../resources/storage.js';
import { invalid, ServiceError } from '../runtime/service-error.js';
import type { Cells } from './drivers/driver.js';
import type { ColumnShape } from './migration.js';
import { comparedName } from './schema.js';
import type { StoredTable } from './stored-table.js';
import type { StoredRow } from './table-reader.js';
import { instantKey, problemWith, toCells } from './values.js';

export type Condition = RawBuilder<SqlBool>;

const RANGES = { lt: '<', lte: '<=', gt: '>', gte: '>=' } as const;

/** A longer list of ids is bound as one value, since a statement has room for only so many. */
const MAX_BOUND_IDS = 100;

export function allOf(conditions: readonly Condition[]): Condition {
  return conditions.length > 0 ? sql`${sql.join(conditions, sql` and `)}` : sql`true`;
}

/** The conditions of a query's `where`, `and` and `member`. Undefined values are ignored. */
export function conditionsFor(table: StoredTable, query: Query<StoredRow>): Condition[] {
  const { where = {}, and = [], member } = query;
  const tests = [where, ...and].flatMap((each) => Object.entries<unknown>(each));
  const conditions = tests.flatMap(([field, test]) => {
    if (test === undefined) return [];
    const column = table.column(field);
    if ((column.type === 'json' && !column.links) || Array.isArray(test)) {
      throw new TypeError(`${table.name}.${field}: arrays and objects cannot be compared`);
    }
    if (typeof test !== 'object' || !test) return [isOneOf(table, column, [test])];
    return Object.entries(test as Cells)
      .filter(([, value]) => value !== undefined)
      .map(([operator, value]) => compare(table, column, operator, value));
  });
  if (member) {
    const user = isOneOf(table, { name: 'user_id', type: 'text' }, [member.userId]);
    const role = isOneOf(table, { name: 'role', type: 'text' }, member.roles);
    conditions.push(
      sql`id in (select row_id from ${sql.id(member.table)} where ${user} and ${role})`,
    );
  }
  return conditions;
}

/** An accidentally undefined condition must not widen a look-up or a delete to other rows. */
export function fullyDefined<Conditions extends object>(where: Conditions): Conditions {
  for (const [field, test] of Object.entries<unknown>(where as Cells)) {
    const parts = typeof test === 'object' && test ? Object.values(test) : [test];
    if (parts.length === 0 || parts.includes(undefined)) {
      throw new TypeError(`The condition on ${field} is undefined`);
    }
  }
  return where;
}

/** Whether the text column `name` holds one of any number of values. */
export function among(
  { isPostgres }: StoredTable,
  name: string,
  ids: readonly unknown[],
): Condition {
  if (ids.length === 0) return sql`false`;
  if (ids.length <= MAX_BOUND_IDS) return sql`${sql.id(name)} in (${sql.join(ids)})`;
  return isPostgres
    ? sql`${sql.id(name)} = any(${ids})`
    : sql`${sql.id(name)} in (select value from json_each(${JSON.stringify(ids)}))`;
}

/** A value as the column to compare by holds it. It must have passed `problemWith`. */
export function comparable(column: ColumnShape, value: unknown): unknown {
  if (column.name !== 'created_at' && column.name !== 'updated_at') {
    return toCells(column, value).at(-1);
  }
  // These are stored in UTC to the millisecond. Further digits go after the Z, to sort correctly.
  return instantKey(value as string)?.replace(/\.\d{3}/, '$&Z') ?? value;
}

function compare(
  table: StoredTable,
  column: ColumnShape,
  operator: string,
  value: unknown,
): Condition {
  if (operator === 'in') return isOneOf(table, column, value as unknown[]);
  if (operator === 'not') return sql`(${isOneOf(table, column, [value])}) is not true`;
  const name = sql.id(comparedName(column));
  if (Object.hasOwn(RANGES, operator) && !column.links) {
    const sign = sql.raw(RANGES[operator as keyof typeof RANGES]);
    return sql`${name} ${sign} ${bound(column, value)}`;
  }
  const isText = column.type === 'text' || column.type === 'caseless';
  if (!isText || (operator !== 'startsWith' && operator !== 'contains')) {
    throw new TypeError(`${operator} is not a comparison for ${table.name}.${column.name}`);
  }
  if (problemWith(column, value)) return sql`false`;
  // Neither form has wildcards, so `%` and `_` are only text.
  const text = toCells(column, value).at(-1) as string;
  if (operator === 'contains') {
    return sql`${sql.raw(table.isPostgres ? 'strpos' : 'instr')}(${name}, ${text}) > 0`;
  }
  const end = prefixEnd(text);
  return end === undefined ? sql`${name} >= ${text}` : sql`${name} >= ${text} and ${name} < ${end}`;
}

/** The first text after all that start with `prefix`, which lets an index find them. */
function prefixEnd(prefix: string): string | undefined {
  const points = [...prefix].map((character) => character.codePointAt(0) ?? 0);
  while (points.at(-1) === 0x10ffff) points.pop();
  const last = points.pop();
  if (last === undefined) return undefined;
  // The code points from D800 to DFFF are no characters.
  return String.fromCodePoint(...points, last === 0xd7ff ? 0xe000 : last + 1);
}

/** A value that the column cannot store matches nothing. PostgreSQL would fail on it. */
function isOneOf(table: StoredTable, column: ColumnShape, values: readonly unknown[]): Condition {
  const name = sql.id(comparedName(column));
  const item: ColumnShape = column.links ? { name: 'target_id', type: 'text' } : column;
  const possible = values
    .filter((value) => !problemWith(item, value))
    .map((value) => comparable(item, value));
  let listed: Condition =
    item.type === 'text' || possible.length === 0
      ? among(table, comparedName(item), possible)
      : sql`${name} in (${sql.join(possible)})`;
  if (column.links) {
    listed = sql`id in (select row_id from ${sql.id(column.links.through)} where ${listed})`;
  }
  if (!values.includes(null)) return listed;
  return possible.length > 0 ? sql`(${listed} or ${name} is null)` : sql`${name} is null`;
}

function bound(column: ColumnShape, value: unknown): unknown {
  const problem = value === null ? undefined : problemWith(column, value);
  if (!problem) return value === null ? null : comparable(column, value);
  if (column.type === 'integer' && Number.isFinite(value)) {
    return sql`cast(${value} as double precision)`;
  }
  throw new ServiceError(invalid([{ in: 'query', field: column.name, ...problem }]));
}
