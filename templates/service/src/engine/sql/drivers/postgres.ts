import { setTimeout as sleep } from 'node:timers/promises';
import { PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler } from 'kysely';
import pg from 'pg';
import type { Logger } from '../../runtime/logger.js';
import { KeyedLock } from '../lock.js';
import { MIGRATION_WAIT_MS, plain } from './driver.js';
import type { ClassifiedError, Connection, Driver, Execute, Outcome, Statement } from './driver.js';
import { PostgresConnection } from './postgres-connection.js';
import { ConnectionLost, PostgresPool } from './postgres-pool.js';
import { checkServer, withHint } from './postgres-setup.js';

/** The advisory lock's key. It is arbitrary, but must be the same in every release. */
const MIGRATION_LOCK = 7_301_245_118;
/** Requests queue behind a migration that waits for a table, so it times out early and retries. */
const TABLE_WAIT_MS = 500;
/** A lock timeout or a deadlock. */
const LOCK_CONFLICT = /^(55P03|40P01)$/;

/** Connection errors, deadlocks, exhausted resources, shutdowns, lock waits and a standby. */
const TRANSIENT_CODES = /^(08|40|53|57|55P03|25006)/;

export async function openPostgres(url: string, poolSize: number, logger: Logger): Promise<Driver> {
  const driver = new PostgresDriver(new PostgresPool(url, poolSize, logger), poolSize, logger);
  try {
    await checkServer(driver, url, logger);
  } catch (error) {
    await driver.close();
    throw withHint(error);
  }
  return driver;
}

class PostgresDriver implements Driver {
  readonly name = 'postgres';
  readonly dialect: Driver['dialect'] = {
    createAdapter: () => new PostgresAdapter(),
    createQueryCompiler: () => new PostgresQueryCompiler(),
    createIntrospector: (db) => new PostgresIntrospector(db),
  };
  readonly #rows = new KeyedLock();

  constructor(
    private readonly pool: PostgresPool,
    readonly poolSize: number,
    private readonly logger: Logger,
  ) {}

  async read(statement: Statement, signal?: AbortSignal, log?: Logger): Promise<Outcome> {
    const connection = new PostgresConnection(this.pool, await this.pool.acquire(), log);
    try {
      return await connection.execute(statement, signal);
    } finally {
      connection.release();
    }
  }

  async begin(signal?: AbortSignal, row?: string, log?: Logger): Promise<Connection> {
    // Writers of one row wait here, not on the server, where they would use up the pool.
    const unlock = row === undefined ? undefined : await this.#rows.acquire(row, signal);
    const client = await this.pool.acquire().catch((error: unknown) => {
      unlock?.();
      throw error;
    });
    const connection = new PostgresConnection(this.pool, client, log, unlock);
    try {
      await connection.execute(plain('begin isolation level read committed'), signal);
    } catch (error) {
      await connection.rollback();
      throw error;
    }
    return connection;
  }

  async migrating(work: (execute: Execute) => Promise<void>, log?: Logger): Promise<void> {
    const deadline = Date.now() + MIGRATION_WAIT_MS;
    for (;;) {
      try {
        return await this.#migrateOnce(work, log);
      } catch (error) {
        const { code } = Object((error as Error).cause ?? error) as { code?: string };
        if (!LOCK_CONFLICT.test(code ?? '') || Date.now() > deadline) throw error;
      }
      this.logger.warn({}, 'a migration is waiting for a table that another transaction holds');
      await sleep(2 * TABLE_WAIT_MS);
    }
  }

  async #migrateOnce(work: (execute: Execute) => Promise<void>, log?: Logger): Promise<void> {
    const connection = await this.begin(undefined, undefined, log);
    try {
      await connection.execute(plain(`select pg_advisory_xact_lock(${MIGRATION_LOCK})`));
      await connection.execute(plain(`set local lock_timeout = ${TABLE_WAIT_MS}`));
      // Defaults are written as literals, in which a backslash must not be an escape.
      await connection.execute(plain('set local standard_conforming_strings = on'));
      // PostgreSQL cannot alter a table that has deferred constraint checks pending.
      await connection.execute(plain('set constraints all immediate'));
      await work((statement) => connection.execute(statement));
      await connection.commit();
    } finally {
      await connection.rollback();
    }
  }

  classify(error: unknown): ClassifiedError | undefined {
    if (error instanceof ConnectionLost) return { kind: 'transient' };
    if (!(error instanceof pg.DatabaseError)) return undefined;
    if (error.code === '23505') return { kind: 'unique', index: error.constraint ?? '' };
    if (error.code === '23503') return { kind: 'reference' };
    return TRANSIENT_CODES.test(error.code ?? '') ? { kind: 'transient' } : undefined;
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}
