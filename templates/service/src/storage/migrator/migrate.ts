import { sql } from 'kysely';
import type { Logger } from '../../runtime/logger.js';
import { StartError } from '../../runtime/start-error.js';
import { kyselyOver, type Engine } from '../engines/engine.js';
import type { MigratedTable, Migration } from '../migration.js';
import { applyMigration, type TableChange } from './apply.js';
import { Ddl } from './ddl.js';

interface Applied {
  name: string;
  checksum: string;
}

/** Applies the migrations that the database lacks: all of them, or none. */
export async function migrate(
  engine: Engine,
  migrations: readonly Migration[],
  logger: Logger,
): Promise<void> {
  const done: string[] = [];
  await engine.migrating(async (connection) => {
    const db = kyselyOver(engine, (query) => connection.execute(query));
    const ddl = new Ddl(db, engine.name);
    const applied = await readApplied(ddl);
    checkHistory(applied, migrations);

    // PostgreSQL alters no table that has checks waiting for the commit.
    if (!ddl.isSqlite) await ddl.run(sql`set constraints all immediate`);
    const tables = new Map<string, MigratedTable>();
    for (const [position, migration] of migrations.entries()) {
      const { changes, dropped } = advance(tables, migration);
      if (position < applied.length) continue;
      const { name, checksum } = migration;
      await applyMigration(ddl, changes, dropped).catch((error: unknown) => {
        const reason = (error as Error).message;
        throw new StartError(`Migration ${name} failed, and the database is unchanged: ${reason}`);
      });
      const applied_at = new Date().toISOString();
      await db.insertInto('_migrations').values({ position, name, checksum, applied_at }).execute();
      done.push(name);
    }
  });
  if (done.length > 0) logger.info({ migrations: done }, 'migrated the database');
}

/** Creates nothing in a database that is up to date, so the service's user needs no right to. */
async function readApplied(ddl: Ddl): Promise<Applied[]> {
  const found = await ddl.run(
    ddl.isSqlite
      ? sql`select 1 from sqlite_schema where name = '_migrations'`
      : sql`select 1 where to_regclass('_migrations') is not null`,
  );
  if (found.length > 0) {
    return ddl.run(sql<Applied>`select name, checksum from _migrations order by position`);
  }
  await ddl.run(sql`create table _migrations (position integer primary key,
    name text not null, checksum text not null, applied_at text not null)`);
  return [];
}

function checkHistory(applied: readonly Applied[], migrations: readonly Migration[]): void {
  for (const [position, { name, checksum }] of applied.entries()) {
    const known = migrations[position];
    if (!known) {
      throw new StartError(
        `The database is newer than this service: it has had migration ${name}. ` +
          'Run the newer service, or point DATABASE_URL at another database.',
      );
    }
    if (known.checksum !== checksum) {
      throw new StartError(
        `The database has another history than this service: it has had ${name} (${checksum}) ` +
          `where the service has ${known.name} (${known.checksum}). ` +
          'Restore the migrations that it was made with, or point DATABASE_URL at another database.',
      );
    }
  }
}

/** Moves `tables` past one migration, and says what that changes. */
function advance(
  tables: Map<string, MigratedTable>,
  { tables: changed, drop: dropped = [] }: Migration,
): { changes: TableChange[]; dropped: string[] } {
  const gone = new Set([...dropped, ...changed.map(({ from }) => from)]);
  const changes = changed.map((after) => ({
    before: after.from || !gone.has(after.name) ? tables.get(after.from ?? after.name) : undefined,
    after,
  }));
  for (const name of gone) if (name) tables.delete(name);
  for (const table of changed) tables.set(table.name, table);
  return { changes, dropped };
}
