import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler } from 'kysely';
import type { Logger } from '../../runtime/logger.js';
import { Lock } from '../lock.js';
import { objectName } from '../schema.js';
import { logged } from '../statement-log.js';
import { MIGRATION_WAIT_MS, plain, transactionEnded } from './driver.js';
import type { ClassifiedError, Connection, Driver, Execute, Outcome, Statement } from './driver.js';
import { existingSource, locateFile, type SqliteFile } from './sqlite-file.js';
import { SqliteHandle } from './sqlite-handle.js';
import { openForMigration } from './sqlite-thread.js';

const WRITE_WAIT_MS = 5000;
const BEGIN = plain('begin immediate');

export async function openSqlite(
  name: string,
  logger: Logger,
  inspectOnly: boolean,
): Promise<Driver> {
  const file = locateFile(inspectOnly ? existingSource(name) : name, logger);
  const writer = new SqliteHandle(file.path, 0);
  try {
    await retryWhileLocked(() => {
      writer.native.pragma('journal_mode = wal');
      writer.native.exec(synchronous(file));
      writer.native.pragma('foreign_keys = on');
    }, MIGRATION_WAIT_MS);
    const reader = new SqliteHandle(file.path, 1000);
    reader.native.pragma('query_only = on');
    return new SqliteDriver(file, writer, reader);
  } catch (error) {
    writer.native.close();
    throw error;
  }
}

/** Transactions run one at a time on one connection. Reads use another, so they never wait. */
class SqliteDriver implements Driver {
  readonly name = 'sqlite';
  readonly dialect: Driver['dialect'] = {
    createAdapter: () => new SqliteAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (db) => new SqliteIntrospector(db),
  };
  readonly #mutex = new Lock();

  constructor(
    private readonly file: SqliteFile,
    private readonly writer: SqliteHandle,
    private readonly reader: SqliteHandle,
  ) {}

  read(statement: Statement, _signal?: AbortSignal, log?: Logger): Promise<Outcome> {
    return logged(log, statement.sql, async () => this.reader.run(statement));
  }

  async begin(signal?: AbortSignal, _row?: string, log?: Logger): Promise<Connection> {
    await this.#mutex.acquire(signal, { ms: WRITE_WAIT_MS, error: busy });
    try {
      const begin = (): Outcome => this.writer.run(BEGIN);
      await logged(log, BEGIN.sql, () => retryWhileLocked(begin, WRITE_WAIT_MS, signal));
    } catch (error) {
      this.#mutex.release();
      throw error;
    }
    return this.#connection(log);
  }

  async migrating(work: (execute: Execute) => Promise<void>, log?: Logger): Promise<void> {
    const { execute, close } = openForMigration(this.file.path);
    const run: Execute = (statement) => logged(log, statement.sql, () => execute(statement));
    const begin = async (): Promise<void> => {
      await execute(plain(synchronous(this.file)));
      // With foreign keys on, dropping a table to rebuild it would delete its rows' children.
      await execute(plain('pragma foreign_keys = off'));
      await execute(BEGIN);
    };
    try {
      await logged(log, BEGIN.sql, () => retryWhileLocked(begin, MIGRATION_WAIT_MS));
      await work(run);
      await run(plain('commit'));
    } finally {
      // This rolls back whatever is not committed.
      await close();
    }
  }

  classify(error: unknown): ClassifiedError | undefined {
    if (!(error instanceof Sqlite.SqliteError)) return undefined;
    if (/^SQLITE_(BUSY|LOCKED|FULL|IOERR)/.test(error.code)) return { kind: 'transient' };
    if (error.code === 'SQLITE_CONSTRAINT_FOREIGNKEY') return { kind: 'reference' };
    if (!/^SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY)/.test(error.code)) return undefined;
    // The message ends in "table.column, table.column".
    const pairs = [...error.message.matchAll(/([^\s.]+)\.([^\s,]+)/g)];
    const columns = pairs.map(([, , column = '']) => column);
    return { kind: 'unique', index: objectName('key', pairs[0]?.[1] ?? '', columns) };
  }

  async close(): Promise<void> {
    this.reader.native.close();
    this.writer.native.close();
    if (this.file.temporary) fs.rmSync(this.file.temporary, { recursive: true, force: true });
  }

  #connection(log?: Logger): Connection {
    const { writer } = this;
    let open = true;
    const execute = async (statement: Statement): Promise<Outcome> => {
      // After some errors, such as a full disk, SQLite rolls back by itself.
      if (!open || !writer.native.inTransaction) throw transactionEnded();
      return logged(log, statement.sql, async () => writer.run(statement));
    };
    const rollback = async (): Promise<void> => {
      if (!open) return;
      const ended = writer.native.inTransaction && execute(plain('rollback'));
      open = false;
      this.#mutex.release();
      await ended;
    };
    const commit = async (): Promise<void> => {
      await execute(plain('commit')).finally(rollback);
    };
    return { execute, attempt: execute, commit, rollback };
  }
}

function synchronous({ temporary }: SqliteFile): string {
  return `pragma synchronous = ${temporary ? 'off' : 'full'}`;
}

function busy(): Error {
  return new Sqlite.SqliteError('another transaction held the database too long', 'SQLITE_BUSY');
}

/** Waits for another process to unlock the file. SQLite's own wait would block the event loop. */
async function retryWhileLocked(
  work: () => unknown,
  waitMs: number,
  signal?: AbortSignal,
): Promise<void> {
  const deadline = Date.now() + waitMs;
  for (;;) {
    try {
      return void (await work());
    } catch (error) {
      const locked = error instanceof Sqlite.SqliteError && error.code.startsWith('SQLITE_BUSY');
      if (!locked || Date.now() >= deadline) throw error;
    }
    await sleep(1 + Math.random() * 4);
    signal?.throwIfAborted();
  }
}
