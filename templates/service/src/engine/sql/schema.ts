import { createHash } from 'node:crypto';
import type { ColumnShape, ColumnType, IndexShape, TableShape } from './migration.js';

export interface ColumnDefinition extends ColumnShape {
  default?: unknown;
  /** Only a feature of the table writes it. */
  managed?: boolean;
  /** The spec's `on_delete`. The repository applies it, and the foreign key only restricts. */
  deleteRule?: 'cascade' | 'set_null';
}

export type TableDefinition = TableShape<ColumnDefinition>;

/** A column as the database has it. */
export interface StoredColumn {
  name: string;
  type: ColumnType;
}

export const ROW_COLUMNS: readonly ColumnShape[] = [
  { name: 'id', type: 'text' },
  { name: 'created_at', type: 'text' },
  { name: 'updated_at', type: 'text' },
];

const POSTGRES_SYSTEM_COLUMNS = new Set(['tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid']);

/** A column's name in the database. No field's name contains a `$`, so these cannot clash. */
export function storedName(column: ColumnShape): string {
  return POSTGRES_SYSTEM_COLUMNS.has(column.name) ? `${column.name}$` : column.name;
}

const COMPARED: Partial<Record<ColumnType, { suffix: string; type: ColumnType }>> = {
  instant: { suffix: '$at', type: 'text' },
  decimal: { suffix: '$units', type: 'integer' },
  caseless: { suffix: '$fold', type: 'text' },
};

/** The column to compare, sort and index by. Some types have a second one for that. */
export function comparedName(column: ColumnShape): string {
  const compared = COMPARED[column.type];
  return compared ? column.name + compared.suffix : storedName(column);
}

/** Every column that the database has for one field. */
export function storedColumns(column: ColumnShape): StoredColumn[] {
  const own = { name: storedName(column), type: column.type };
  const compared = COMPARED[column.type];
  return compared ? [own, { name: comparedName(column), type: compared.type }] : [own];
}

export function storedNames(column: ColumnShape): string[] {
  return storedColumns(column).map(({ name }) => name);
}

/** The table that a column, or a list in it, refers to. */
export function targetOf({ references, links }: ColumnShape): string | undefined {
  return (references ?? links)?.table;
}

/** The column with the id of a row's parent: the only kind of foreign key that cascades. */
export function parentLink({ columns }: TableShape): ColumnShape | undefined {
  return columns.find(({ references }) => references?.onDelete === 'cascade');
}

export function indexedNames(table: TableShape, index: IndexShape): string[] {
  return index.columns.map((name) => {
    const column = table.columns.find((candidate) => candidate.name === name);
    return column ? comparedName(column) : name;
  });
}

/** A unique name for an index or a constraint, within PostgreSQL's limit of 63 bytes. */
export function objectName(kind: 'idx' | 'key' | 'ref', table: string, parts: string[]): string {
  const words = [table, ...parts];
  const hash = createHash('sha256').update(words.join('\n')).digest('hex').slice(0, 10);
  const label = words.join('_').replace(/\W/g, '').slice(0, 48);
  return `${label}_${hash}$${kind}`;
}

export function indexName(table: TableShape, index: IndexShape): string {
  return objectName(index.unique ? 'key' : 'idx', table.name, indexedNames(table, index));
}

/** The name of a table's text index. In SQLite, the table of its row numbers adds `$n`. */
export function textIndexName(table: string): string {
  return objectName('idx', table, ['_search']);
}
