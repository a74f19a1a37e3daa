import { sql, type RawBuilder } from 'kysely';
import { v7 as uuidV7 } from 'uuid';
import type { Change } from '../runtime/platform.js';
import type { Cells, Statement } from './drivers/driver.js';
import type { StoredTable } from './stored-table.js';
import type { StoredRow } from './table-reader.js';
import type { Transaction } from './transaction.js';

/** SQLite takes 32,766 in a statement, and PostgreSQL twice that. */
const MAX_PARAMETERS = 30_000;

/** Runs a statement that returns the rows it wrote, and records them for the commit listeners. */
export async function writeRows(
  transaction: Transaction,
  table: StoredTable,
  action: Change['action'],
  statement: Statement,
  mayConflict = false,
): Promise<StoredRow[]> {
  const name = `${statement.sql.split(' ', 1)[0]} ${table.name}`;
  const outcome = await transaction.execute(name, statement, mayConflict);
  const rows = outcome.rows.map((cells) => table.toRow(cells));
  if (rows.length > 0) {
    transaction.record(rows.map((row) => ({ table: table.name, action, row: { ...row } })));
  }
  return rows as StoredRow[];
}

/** Gives each row its id and times. The rows must have the same cells, in the same order. */
export async function insertRows(
  transaction: Transaction,
  table: StoredTable,
  rows: readonly Cells[],
): Promise<StoredRow[]> {
  const all = rows.map((cells) => {
    const id = uuidV7();
    const now = new Date(parseInt(id.slice(0, 8) + id.slice(9, 13), 16)).toISOString();
    return { ...cells, id, created_at: now, updated_at: now };
  });
  const [first] = all;
  if (!first) return [];
  const compile = (some: Cells[]): Statement =>
    transaction.database.builder
      .insertInto(table.name)
      .values(some)
      .returning(table.selection)
      .compile();
  const write = (statement: Statement): Promise<StoredRow[]> =>
    writeRows(transaction, table, 'created', statement, table.touchesUnique(first));
  if (all.length === 1) {
    const cached = table.cachedSql('insert', () => compile(all));
    return write({ sql: cached, parameters: Object.values(first) });
  }

  const size = Math.floor(MAX_PARAMETERS / Object.keys(first).length);
  const written: StoredRow[][] = [];
  for (let start = 0; start < all.length; start += size) {
    written.push(await write(compile(all.slice(start, start + size))));
  }
  // SQLite does not promise the order of `returning`, and the ids ascend.
  return written.flat().sort((one, other) => (one.id < other.id ? -1 : 1));
}

/** Now, or else a millisecond after the last write: `updated_at` is the version of a row. */
export function nextUpdatedAt({ isPostgres }: StoredTable): RawBuilder<string> {
  const now = new Date().toISOString();
  const later = isPostgres
    ? sql`to_char((updated_at::timestamptz + interval '1 ms') at time zone 'UTC',
        'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`
    : sql`strftime('%Y-%m-%dT%H:%M:%fZ', updated_at, '+0.001 seconds')`;
  return sql`case when updated_at < ${now} then ${now} else ${later} end`;
}
