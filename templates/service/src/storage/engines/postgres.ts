import { PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler } from 'kysely';
import pg from 'pg';
import type { Logger } from '../../runtime/logger.js';
import { plain } from './engine.js';
import type { Connection, Engine, Fault, Outcome, Statement } from './engine.js';
import { ConnectionLost, PostgresConnection } from './postgres-connection.js';

const CONNECT_WAIT_MS = 3000;

/** Any number would do, as long as every release takes the same one. */
const MIGRATION_LOCK = 7_301_245_118;

/** Connection faults, deadlocks, exhausted resources, shutdowns, lock waits and a standby. */
const TRANSIENT_CODES = /^(08|40|53|57|55P03|25006)/;

export async function openPostgres(url: string, poolSize: number, logger: Logger): Promise<Engine> {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.NUMERIC, Number);
  const pool = new pg.Pool({
    connectionString: url,
    max: poolSize,
    connectionTimeoutMillis: CONNECT_WAIT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    types,
  });
  pool.on('error', ({ message }) => {
    logger.warn({ reason: message }, 'an idle database connection was lost');
  });
  const engine = new PostgresEngine(pool);
  try {
    const { rows } = await engine.read(plain('show server_encoding'));
    const encoding = String(rows[0]?.server_encoding);
    if (encoding !== 'UTF8') throw new Error(`its encoding is ${encoding}, and it must be UTF8`);
  } catch (error) {
    await engine.close();
    throw error;
  }
  return engine;
}

class PostgresEngine implements Engine {
  readonly name = 'postgres';
  readonly dialect: Engine['dialect'] = {
    createAdapter: () => new PostgresAdapter(),
    createQueryCompiler: () => new PostgresQueryCompiler(),
    createIntrospector: (db) => new PostgresIntrospector(db),
  };

  constructor(private readonly pool: pg.Pool) {}

  async read(statement: Statement, signal?: AbortSignal): Promise<Outcome> {
    const connection = await PostgresConnection.from(this.pool);
    try {
      return await connection.execute(statement, signal);
    } finally {
      connection.release();
    }
  }

  async begin(signal?: AbortSignal): Promise<Connection> {
    const connection = await PostgresConnection.from(this.pool);
    try {
      await connection.execute(plain('begin isolation level read committed'), signal);
    } catch (error) {
      await connection.rollback();
      throw error;
    }
    return connection;
  }

  async migrating(work: (connection: Connection) => Promise<void>): Promise<void> {
    const connection = await this.begin();
    try {
      await connection.execute(plain(`select pg_advisory_xact_lock(${MIGRATION_LOCK})`));
      await work(connection);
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
    return this.pool.end();
  }
}
