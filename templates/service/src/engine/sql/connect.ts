import type { Platform } from '../runtime/platform.js';
import { messageOf, StartError } from '../runtime/start-error.js';
import type { Driver } from './drivers/driver.js';

const DEFAULT_URL = 'sqlite:.data/service.db';

/** Loads only the driver in use. No message quotes a URL, which may contain a password. */
export async function connect(platform: Platform, { inspectOnly = false } = {}): Promise<Driver> {
  const url = platform.variable('DATABASE_URL') ?? DEFAULT_URL;
  const file = /^sqlite:(?:\/\/)?(.+)$/.exec(url)?.[1];
  if (file) {
    const { openSqlite } = await import('./drivers/sqlite.js');
    return openSqlite(file, platform.logger, inspectOnly).catch((error: unknown) => {
      throw asStartError(`The SQLite database ${file} could not be opened`, error);
    });
  }
  if (!/^postgres(ql)?:\/\//.test(url)) {
    throw new StartError('DATABASE_URL must be sqlite:PATH or postgres://USER:PASSWORD@HOST/NAME');
  }
  // Part of such a password would be parsed as the host, and shown in the driver's error.
  if (/^\w+:\/\/[^/?#]*(\/[^?]*|#.*)@/.test(url)) {
    throw new StartError('The password in DATABASE_URL must be percent-encoded');
  }
  const poolSize = platform.variable('DATABASE_POOL_SIZE') ?? '10';
  if (!/^[1-9]\d*$/.test(poolSize)) {
    throw new StartError('DATABASE_POOL_SIZE must be a whole number of at least 1');
  }
  const { openPostgres } = await import('./drivers/postgres.js');
  return openPostgres(url, Number(poolSize), platform.logger).catch((error: unknown) => {
    throw asStartError('The PostgreSQL database in DATABASE_URL could not be opened', error);
  });
}

export function asStartError(what: string, error: unknown): StartError {
  return error instanceof StartError ? error : new StartError(`${what}: ${messageOf(error)}`);
}
