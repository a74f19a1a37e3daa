import type { Database } from '../resources/storage.js';
import type { Platform } from '../runtime/platform.js';
import { ServiceError } from '../runtime/service-error.js';
import { SettingsReader } from '../runtime/settings-reader.js';
import { asStartError, connect } from './connect.js';
import { plain, type Driver } from './drivers/driver.js';
import { checkedState, migrate, readerOf } from './migrator/migrate.js';
import { checkColumns, type DatabaseSchema } from './migrator/state.js';
import { Session } from './session.js';
import { SqlStorage } from './sql-storage.js';

const HEALTH_WAIT_MS = 2000;

/** Opens the database that DATABASE_URL names, and brings it up to date unless MIGRATE is off. */
export async function openDatabase(platform: Platform, schema: DatabaseSchema): Promise<Database> {
  const migrates = SettingsReader.read(platform, (read) => read.bool('MIGRATE', true));
  const engine = await connect(platform);
  let pending: string[] = [];
  try {
    const migrations = migrates ? await migrate(engine, schema) : [];
    if (migrations.length > 0) platform.logger.info({ migrations }, 'migrated the database');
    if (!migrates) pending = await pendingIn(engine, schema);
    if (pending.length === 0) await checkColumns(readerOf(engine), schema);
  } catch (error) {
    await engine.close();
    throw asStartError('The database could not be migrated, and is unchanged', error);
  }

  const assertMigrated =
    pending.length > 0 ? waitForMigration(engine, schema, platform) : undefined;
  if (assertMigrated) platform.logger.warn({ pending }, 'not ready until the database is migrated');
  const ping = plain(
    schema.migrations.length > 0 ? 'select count(*) from _migrations' : 'select 1',
  );
  platform.healthChecks.set('database', async () => {
    await assertMigrated?.();
    const signal = AbortSignal.timeout(HEALTH_WAIT_MS);
    await engine.read(ping, signal);
  });
  platform.onStop(() => engine.close());
  const store = new SqlStorage(platform, engine, schema.tables);
  return (platform.shared(holder).database = {
    poolSize: engine.poolSize,
    storageFor: (call) => new Session(store, call),
  });
}

/** For standards, which are given only the platform. */
export function databaseOf(platform: Platform): Database {
  const { database } = platform.shared(holder);
  if (!database) throw new Error('The database has not been opened');
  return database;
}

function holder(): { database?: Database } {
  return {};
}

async function pendingIn(engine: Driver, schema: DatabaseSchema): Promise<string[]> {
  return (await checkedState(readerOf(engine), schema)).pending.map(({ name }) => name);
}

/** Keeps every call from storage until somebody else has migrated it, and gives that check. */
function waitForMigration(
  engine: Driver,
  schema: DatabaseSchema,
  platform: Platform,
): () => Promise<void> {
  let isMigrated = false;
  const assertMigrated = async (): Promise<void> => {
    isMigrated ||= await pendingIn(engine, schema).then(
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
