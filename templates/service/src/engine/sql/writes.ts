import type { Change } from '../runtime/platform.js';
import { ServiceError, type FieldProblem } from '../runtime/service-error.js';
import type { Cells, Statement } from './drivers/driver.js';
import { storedName } from './schema.js';
import type { StoredTable } from './stored-table.js';
import type { Transaction } from './transaction.js';

const VERBS = { created: 'insert', updated: 'update', deleted: 'delete' };

/** Runs a statement that returns the rows it wrote, and records them for the commit listeners. */
export async function writeRows(
  transaction: Transaction,
  table: StoredTable,
  action: Change['action'],
  statement: Statement,
  mayConflict = false,
): Promise<object[]> {
  const name = `${VERBS[action]} ${table.name}`;
  const outcome = await transaction.execute(name, statement, mayConflict);
  const rows = outcome.rows.map((cells) => table.toRow(cells));
  if (rows.length > 0) {
    transaction.record(rows.map((row) => ({ table: table.name, action, row: { ...row } })));
  }
  return rows;
}

/** The database would reject these too, but only at the commit and without naming the field. */
export async function checkReferences(
  transaction: Transaction,
  table: StoredTable,
  cells: Cells,
): Promise<void> {
  const { database } = transaction;
  const details: FieldProblem[] = [];
  for (const { column, target } of table.references) {
    const name = storedName(column);
    if (!Object.hasOwn(cells, name) || cells[name] === null) continue;
    const sql = database.table(target).cachedSql('exists', () => {
      const select = database.builder.selectFrom(target).select('id').where('id', '=', '');
      return (database.isPostgres ? select.forKeyShare() : select).compile();
    });
    const found = await transaction.execute(`find ${target}`, { sql, parameters: [cells[name]] });
    if (found.rows.length > 0) continue;
    details.push({ in: 'body', field: column.name, message: 'refers to nothing that exists' });
  }
  if (details.length > 0) throw new ServiceError({ code: 'resource/conflict', details });
}
