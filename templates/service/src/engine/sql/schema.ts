import { createHash } from 'node:crypto';
import type { ColumnShape, IndexShape, TableShape } from './migration.js';

export interface ColumnDefinition extends ColumnShape {
  default?: unknown;
}

export type TableDefinition = TableShape<ColumnDefinition>;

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

/** The column to compare, sort and index by. An instant has a second one for that, in UTC. */
export function comparedName(column: ColumnShape): string {
  return column.type === 'instant' ? `${column.name}$at` : storedName(column);
}

/** Every column that the database has for one field. */
export function storedNames(column: ColumnShape): string[] {
  return [...new Set([storedName(column), comparedName(column)])];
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
