import { plain, type Cells, type Driver, type Execute, type Statement } from '../drivers/driver.js';
import { applyMigration } from './apply.js';
import { Ddl } from './ddl.js';
import type { Pending } from './state.js';

/** The statements that change the database, as lines of SQL. None of them runs on it. */
export async function previewSql(driver: Driver, pending: readonly Pending[]): Promise<string[]> {
  const lines: string[] = [];
  const note = (text: string): void => void lines.push(`-- ${text}`);
  const dryRun = driver.name === 'sqlite' ? await emptyCopyOf(driver) : (): Cells[] => [];
  const collect: Execute = async (statement) => {
    if (!statement.sql.startsWith('select')) lines.push(format(statement));
    return { rows: dryRun(statement) };
  };
  const ddl = new Ddl(driver, collect, note);
  for (const { name, changes, dropped, run } of pending) {
    note(name);
    if (run) note(`Runs src/custom/migrations/${name}.ts`);
    else await applyMigration(ddl, changes, dropped);
  }
  return lines;
}

/** SQLite's statements depend on the indexes and triggers that exist at each point. */
async function emptyCopyOf(driver: Driver): Promise<(statement: Statement) => Cells[]> {
  const { SqliteHandle } = await import('../drivers/sqlite-handle.js');
  const copy = new SqliteHandle(':memory:', 0);
  const { rows } = await driver.read(
    plain(`select name, sql from sqlite_schema
      where sql is not null and name not glob 'sqlite_*' order by type <> 'table', rowid`),
  );
  const exists = copy.native.prepare('select 1 from sqlite_schema where name = ?');
  // A virtual table creates tables of its own, which are listed too.
  for (const { name, sql } of rows) if (!exists.get(name)) copy.native.exec(String(sql));
  return (statement) => copy.run(statement).rows;
}

function format({ sql, parameters }: Statement): string {
  return parameters.length > 0 ? `${sql}; -- with ${JSON.stringify(parameters)}` : `${sql};`;
}
