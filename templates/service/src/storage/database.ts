import type { Database } from '../domain/core/storage.js';
import type { Platform } from '../runtime/platform.js';
import { StartError } from '../runtime/start-error.js';
import { plain, type Engine } from './engines/engine.js';
import type { Migration } from './migration.js';
import { migrate } from './migrator/migrate.js';
import type { TableDefinition } from './schema.js';
import { Session } from './session.js';
import { Store } from './store.js';

const DEFAULT_URL = 'sqlite:.data/service.db';
const HEALTH_WAIT_MS = 2000;

/** Opens the database that DATABASE_URL names, and brings it up to date. */
export async function openDatabase(
  platform: Platform,
  schema: { tables: readonly TableDefinition[]; migrations: readonly Migration[] },
): Promise<Database> {
  const engine = await connect(platform);
  try {
    await migrate(engine, schema.migrations, platform.logger);
  } catch (error) {
    await engine.close();
    throw asStartError('The database could not be migrated, and is unchanged', error);
  }
  platform.healthChecks.set('database', () =>
    engine.read(plain('select count(*) from _migrations'), AbortSignal.timeout(HEALTH_WAIT_MS)),
  );
  platform.onStop(() => engine.close());
  const store = new Store(platform, engine, schema.tables);
  return { storageFor: (call) => new Session(store, call) };
}

/** Loads only the driver in use. No message quotes a URL, which may hold a password. */
async function connect(platform: Platform): Promise<Engine> {
  const url = platform.variable('DATABASE_URL') ?? DEFAULT_URL;
  const file = /^sqlite:(?:\/\/)?(.+)$/.exec(url)?.[1];
  if (file) {
    const { openSqlite } = await import('./engines/sqlite.js');
    return openSqlite(file, platform.logger).catch((error: unknown) => {
      throw asStartError(`The SQLite database ${file} could not be opened`, error);
    });
  }
  if (!/^postgres(ql)?:\/\//.test(url)) {
    throw new StartError('DATABASE_URL must be sqlite:PATH or postgres://USER:PASSWORD@HOST/NAME');
  }
  // Part of such a password would be taken for the host, and shown in the driver's error.
  if (/^\w+:\/\/[^/?#]*(\/[^?]*|#.*)@/.test(url)) {
    throw new StartError('The password in DATABASE_URL must be percent-encoded');
  }
  const poolSize = platform.variable('DATABASE_POOL_SIZE') ?? '10';
  if (!/^[1-9]\d*$/.test(poolSize)) {
    throw new StartError('DATABASE_POOL_SIZE must be a whole number of at least 1');
  }
  const { openPostgres } = await import('./engines/postgres.js');
  return openPostgres(url, Number(poolSize), platform.logger).catch((error: unknown) => {
    throw asStartError('The PostgreSQL database in DATABASE_URL could not be opened', error);
  });
}

function asStartError(what: string, error: unknown): StartError {
  if (error instanceof StartError) return error;
  return new StartError(`${what}: ${error instanceof Error ? error.message : String(error)}`);
}
