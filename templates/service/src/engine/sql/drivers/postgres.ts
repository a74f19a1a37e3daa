import { setTimeout as sleep } from 'node:timers/promises';
import { PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler } from 'kysely';
import pg from 'pg';
import type { Logger } from '../../runtime/logger.js';
import { KeyedLock } from '../lock.js';
import { MIGRATION_WAIT_MS, plain } from './driver.js';
import type { Connection, Driver, Execute, Fault, Outcome, Statement } from './driver.js';
import { PostgresConnection } from './postgres-connection.js';
import { ConnectionLost, PostgresPool } from './postgres-pool.js';
import { checkServer, withHint } from './postgres-setup.js';

/** Any number would do, as long as every release takes the same one. */
const MIGRATION_LOCK = 7_301_245_118;
/** Requests queue behind a migration that waits for a table, so it soon gives way and tries again. */
const TABLE_WAIT_MS = 500;
/** A lock timeout or a deadlock. */
const GAVE_WAY = /^(55P03|40P01)$/;

/** Connection faults, deadlocks, exhausted resources, shutdowns, lock waits and a standby. */
const TRANSIENT_CODES = /^(08|40|53|57|55P03|25006)/;

export async function openPostgres(url: string, poolSize: number, logger: Logger): Promise<Driver> {
  const engine = new PostgresDriver(new PostgresPool(url, poolSize, logger), poolSize, logger);
  try {
    await checkServer(engine, url, logger);
  } catch (error) {
    await engine.close();
    throw withHint(error);
  }
  return engine;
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

  async read(statement: Statement, signal?: AbortSignal): Promise<Outcome> {
    const connection = new PostgresConnection(this.pool, await this.pool.acquire());
    try {
      return await connection.execute(statement, signal);
    } finally {
      connection.release();
    }
  }

  async begin(signal?: AbortSignal, row?: string): Promise<Connection> {
    // Writers of one row wait here, not on the server, where they would use up the pool.
    const leave = row === undefined ? undefined : await this.#rows.acquire(row, signal);
    const client = await this.pool.acquire().catch((error: unknown) => {
      leave?.();
      throw error;
    });
    const connection = new PostgresConnection(this.pool, client, leave);
    try {
      await connection.execute(plain('begin isolation level read committed'), signal);
    } catch (error) {
      await connection.rollback();
      throw error;
    }
    return connection;
  }

  async migrating(work: (execute: Execute) => Promise<void>): Promise<void> {
    const deadline = Date.now() + MIGRATION_WAIT_MS;
    for (;;) {
      try {
        return await this.#migrateOnce(work);
      } catch (error) {
        const { code } = Object((error as Error).cause ?? error) as { code?: string };
        if (!GAVE_WAY.test(code ?? '') || Date.now() > deadline) throw error;
      }
      this.logger.warn({}, 'a migration is waiting for a table that another transaction holds');
      await sleep(2 * TABLE_WAIT_MS);
    }
  }

  async #migrateOnce(work: (execute: Execute) => Promise<void>): Promise<void> {
    const connection = await this.begin();
    try {
      await connection.execute(plain(`select pg_advisory_xact_lock(${MIGRATION_LOCK})`));
      await connection.execute(plain(`set local lock_timeout = ${TABLE_WAIT_MS}`));
      // Defaults are written as literals, in which a backslash must be only a backslash.
      await connection.execute(plain('set local standard_conforming_strings = on'));
      // PostgreSQL alters no table that has checks waiting for the commit.
      await connection.execute(plain('set constraints all immediate'));
      await work((statement) => connection.execute(statement));
      await connection.commit();
    } finally {
      await connection.rollback();
    }
  }

  classify(error: unknown): Fault | undefined {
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
