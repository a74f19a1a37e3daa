import { sql } from 'kysely';
import type { Logger } from '../../runtime/logger.js';
import { messageOf, StartError } from '../../runtime/start-error.js';
import type { Driver } from '../drivers/driver.js';
import { Lock } from '../lock.js';
import { applyMigration } from './apply.js';
import { runDataMigration } from './data-migration.js';
import { Ddl } from './ddl.js';
import { checkHistory, readState } from './state.js';
import type { DatabaseSchema, MigrationState, Pending } from './state.js';
import { affectsTenants, settleTenants } from './tenants.js';

/** For reading the schema as it is committed, without waiting for a migration. */
export function readerOf(driver: Driver): Ddl {
  return new Ddl(driver, (query) => driver.read(query));
}

export async function checkedState(ddl: Ddl, schema: DatabaseSchema): Promise<MigrationState> {
  const state = await readState(ddl, schema);
  checkHistory(state, schema);
  return state;
}

/** Applies the pending migrations in one transaction, and returns their names. */
export async function migrate(
  driver: Driver,
  schema: DatabaseSchema,
  log?: Logger,
): Promise<string[]> {
  const seen = await checkedState(readerOf(driver), schema);
  if (seen.pending.length === 0 && seen.historyColumns) return [];

  let done: string[] = [];
  await driver.migrating(async (execute) => {
    // A data migration may start several statements at once.
    const mutex = new Lock();
    const ddl = new Ddl(driver, (query) => mutex.hold(() => execute(query)));
    // Another instance may have migrated while this one waited for the lock.
    const state = await checkedState(ddl, schema);
    for (const migration of state.pending) await apply(ddl, migration);
    if (state.pending.some(affectsTenants)) await settleTenants(ddl, schema.tables);
    await record(ddl, state);
    done = state.pending.map(({ name }) => name);
  }, log);
  return done;
}

async function apply(ddl: Ddl, migration: Pending): Promise<void> {
  const { name, changes, dropped, run, tables = [] } = migration;
  try {
    await (run ? runDataMigration(ddl, run, tables) : applyMigration(ddl, changes, dropped));
  } catch (cause) {
    const message = `Migration ${name} failed, and the database is unchanged: ${messageOf(cause)}`;
    throw new StartError(message, { cause });
  }
}

/** Runs last, because altering `_migrations` blocks the health checks of running instances. */
async function record(ddl: Ddl, { pending, historyColumns }: MigrationState): Promise<void> {
  if (!historyColumns) {
    await ddl.run(sql`create table _migrations (position integer primary key,
      name text not null, checksum text not null, applied_at text not null, compatible integer)`);
  } else if (!historyColumns.has('compatible')) {
    await ddl.alter('_migrations', sql`add column compatible integer`);
  }
  const applied_at = new Date().toISOString();
  for (const { name, record, compatible } of pending) {
    if (!record) continue;
    const row = { ...record, name, applied_at, compatible: compatible ? 1 : 0 };
    await ddl.db.insertInto('_migrations').values(row).execute();
  }
}
