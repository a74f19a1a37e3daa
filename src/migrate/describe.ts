import type { Json, JsonSchema } from '../json.js';
import { scaleOf } from '../model/schema/decimal.js';
import type { Column, Index, Table } from '../model/table.js';
import type { Scalar, StoredColumn, StoredTable } from './format.js';

/** What a migration records about a table: only what affects the stored rows. */
export function describeTable({ name, roles, columns, indexes }: Table): StoredTable {
  const all = indexes.map(({ columns, unique, live }) => ({
    columns,
    unique: unique || undefined,
    live: live || undefined,
  }));
  const distinct = new Map(all.map((index) => [indexKey(index), index]));
  return { name, roles, columns: columns.map(describeColumn), indexes: [...distinct.values()] };
}

export function indexKey({
  columns,
  unique,
  live,
}: Partial<Index> & { columns: string[] }): string {
  const rows = live ? ' for rows that are not deleted' : '';
  return `${unique ? 'unique index' : 'index'} on ${columns.join(', ')}${rows}`;
}

/** The column's default, as a migration writes it into existing rows. */
export function fillFor({ type, schema }: Column): Scalar | undefined {
  const value = schema?.default;
  if (value === undefined || value === null) return undefined;
  return type === 'json' ? JSON.stringify(value) : (value as Scalar);
}

export function describeColumn(column: Column): StoredColumn {
  const { name, type, nullable, references, links, searches, claim, hiddenBy, schema } = column;
  const holds = type === 'json' ? kindOf(schema) : undefined;
  return {
    name,
    type,
    scale: type === 'decimal' ? scaleOf(schema) : undefined,
    nullable: nullable || undefined,
    references: references && { table: references.table, onDelete: references.onDelete },
    links,
    searches,
    claim,
    hiddenBy,
    holds,
    values: valuesOf(holds?.startsWith('array') ? schema?.items : schema),
  };
}

function kindOf(schema: JsonSchema | boolean | undefined): string | undefined {
  if (typeof schema !== 'object') return undefined;
  const [type, ...others] = [schema.type ?? []].flat().filter((kind) => kind !== 'null');
  if (others.length > 0) return undefined;
  const items = type === 'array' && !schema.prefixItems ? kindOf(schema.items) : undefined;
  return items ? `array of ${items}` : type;
}

function valuesOf(schema: JsonSchema | boolean | undefined): Scalar[] | undefined {
  if (typeof schema !== 'object') return undefined;
  const listed: Json[] | undefined = schema.const === undefined ? schema.enum : [schema.const];
  const values = listed?.filter((value) => value !== null);
  return values?.every((value) => typeof value !== 'object') ? values : undefined;
}
