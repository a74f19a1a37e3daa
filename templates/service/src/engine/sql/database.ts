import type { Database } from '../resources/storage.js';
import type { Platform } from '../runtime/platform.js';
import { ServiceError } from '../runtime/service-error.js';
import { SettingsReader } from '../runtime/settings-reader.js';
import { asStartError, connect } from './connect.js';
import { plain, type Driver } from './drivers/driver.js';
import { checkedState, migrate, readerOf } from './migrator/migrate.js';
import { checkColumns, type DatabaseSchema } from './migrator/state.js';
import { SqlDatabase } from './sql-database.js';
import { statementLog } from './statement-log.js';

const HEALTH_WAIT_MS = 2000;
const databases = new WeakMap<Platform, Database>();

/** Opens the database that DATABASE_URL names, and brings it up to date unless MIGRATE is off. */
export async function openDatabase(platform: Platform, schema: DatabaseSchema): Promise<Database> {
  const migrates = SettingsReader.read(platform, (read) => read.bool('MIGRATE', true));
  const driver = await connect(platform);
  let pending: string[] = [];
  try {
    const migrations = migrates ? await migrate(driver, schema, statementLog(platform)) : [];
    if (migrations.length > 0) platform.logger.info({ migrations }, 'migrated the database');
    if (!migrates) pending = await pendingIn(driver, schema);
    if (pending.length === 0) await checkColumns(readerOf(driver), schema);
  } catch (error) {
    await driver.close();
    throw asStartError('The database could not be migrated, and is unchanged', error);
  }

  const assertMigrated =
    pending.length > 0 ? waitForMigration(driver, schema, platform) : undefined;
  if (assertMigrated) platform.logger.warn({ pending }, 'not ready until the database is migrated');
  const ping = plain(
    schema.migrations.length > 0 ? 'select count(*) from _migrations' : 'select 1',
  );
  platform.healthChecks.set('database', async () => {
    await assertMigrated?.();
    await driver.read(ping, AbortSignal.timeout(HEALTH_WAIT_MS));
  });
  platform.onStop(() => driver.close());
  const database = new SqlDatabase(platform, driver, schema);
  databases.set(platform, database);
  return database;
}

/** For standards, which receive only the platform. */
export function databaseOf(platform: Platform): Database {
  const database = databases.get(platform);
  if (!database) throw new Error('The database has not been opened');
  return database;
}

async function pendingIn(driver: Driver, schema: DatabaseSchema): Promise<string[]> {
  return (await checkedState(readerOf(driver), schema)).pending.map(({ name }) => name);
}

/** Fails storage calls with 503 until the database has been migrated. Returns that check. */
function waitForMigration(
  driver: Driver,
  schema: DatabaseSchema,
  platform: Platform,
): () => Promise<void> {
  let isMigrated = false;
  const assertMigrated = async (): Promise<void> => {
    isMigrated ||= await pendingIn(driver, schema).then(
      (pending) => pending.length === 0,
      () => false,
    );
    if (!isMigrated) throw new ServiceError({ code: 'service/unavailable', retryAfter: 1 });
  };
  platform.interceptors.storage.push((_step, proceed) =>
    isMigrated ? proceed() : assertMigrated().then(() => proceed()),
  );
  return assertMigrated;
}
