import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js';
import type { ColumnType, Table } from '../table.js';

// Both databases allow far more parameters per statement than columns, so only columns count.
const POSTGRES_COLUMNS = 1600;
const SQLITE_COLUMNS = 2000;
/** A page of 8 KiB, minus the headers of the page and the row. */
const POSTGRES_ROW_BYTES = 8136;

/** PostgreSQL moves longer text out of the row, and keeps text of up to this size in it. */
const TEXT_BYTES = 24;

/** The maximum bytes in a row for each of a field's columns. Some types have two. */
const COLUMN_BYTES: Record<ColumnType, number[]> = {
  text: [TEXT_BYTES],
  json: [TEXT_BYTES],
  instant: [TEXT_BYTES, TEXT_BYTES],
  caseless: [TEXT_BYTES, TEXT_BYTES],
  decimal: [TEXT_BYTES, 8],
  integer: [8],
  real: [8],
  boolean: [1],
};

/** `id`, `created_at` and `updated_at`. */
const ROW_COLUMNS: ColumnType[] = ['text', 'text', 'text'];

export function tableWarnings({ name, columns, location }: Table): Diagnostic[] {
  const types = [...ROW_COLUMNS, ...columns.map(({ type }) => type)];
  const problem = problemWith(types.flatMap((type) => COLUMN_BYTES[type]));
  if (!problem) return [];
  const remedy = 'Group fields in one field of the type object, or move some to another resource.';
  return [diagnostic('resource/too-wide', location, `The table ${name} ${problem}.`, remedy)];
}

function problemWith(columns: number[]): string | undefined {
  const count = `has ${columns.length} columns`;
  if (columns.length > SQLITE_COLUMNS) {
    return `${count}, so the service cannot start: SQLite allows ${SQLITE_COLUMNS}, and PostgreSQL ${POSTGRES_COLUMNS}`;
  }
  if (columns.length > POSTGRES_COLUMNS) {
    return `${count}, so the service cannot start on PostgreSQL, which allows ${POSTGRES_COLUMNS}`;
  }
  const bytes = columns.reduce((sum, each) => sum + each, 0);
  if (bytes <= POSTGRES_ROW_BYTES) return undefined;
  return `${count}, which can take ${bytes} bytes, and PostgreSQL rejects a row of more than about ${POSTGRES_ROW_BYTES}`;
}
