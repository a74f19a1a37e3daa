import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler } from 'kysely';
import type { Logger } from '../../runtime/logger.js';
import { Lock } from '../lock.js';
import { objectName } from '../schema.js';
import { MIGRATION_WAIT_MS, plain, transactionEnded } from './driver.js';
import type { Connection, Driver, Execute, Fault, Outcome, Statement } from './driver.js';
import { existingSource, locateFile, type SqliteFile } from './sqlite-file.js';
import { SqliteHandle } from './sqlite-handle.js';
import { openForMigration } from './sqlite-thread.js';

const WRITE_WAIT_MS = 5000;

export async function openSqlite(
  name: string,
  logger: Logger,
  onlyLooks: boolean,
): Promise<Driver> {
  const file = locateFile(onlyLooks ? existingSource(name) : name, logger);
  const writer = new SqliteHandle(file.path, 0);
  try {
    await whenFree(() => {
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

/** Transactions take turns on one connection. Reads have another, so they never wait. */
class SqliteDriver implements Driver {
  readonly name = 'sqlite';
  readonly dialect: Driver['dialect'] = {
    createAdapter: () => new SqliteAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (db) => new SqliteIntrospector(db),
  };
  readonly #turn = new Lock();

  constructor(
    private readonly file: SqliteFile,
    private readonly writer: SqliteHandle,
    private readonly reader: SqliteHandle,
  ) {}

  async read(statement: Statement): Promise<Outcome> {
    return this.reader.run(statement);
  }

  async begin(signal?: AbortSignal): Promise<Connection> {
    await this.#turn.acquire(signal, { ms: WRITE_WAIT_MS, error: busy });
    try {
      await whenFree(() => this.writer.run(plain('begin immediate')), WRITE_WAIT_MS, signal);
    } catch (error) {
      this.#turn.release();
      throw error;
    }
    return this.#connection();
  }

  async migrating(work: (execute: Execute) => Promise<void>): Promise<void> {
    const { execute, close } = openForMigration(this.file.path);
    try {
      await whenFree(async () => {
        await execute(plain(synchronous(this.file)));
        // With foreign keys on, dropping a table to rebuild it would delete its rows' children.
        await execute(plain('pragma foreign_keys = off'));
        await execute(plain('begin immediate'));
      }, MIGRATION_WAIT_MS);
      await work(execute);
      await execute(plain('commit'));
    } finally {
      // This rolls back whatever is not committed.
      await close();
    }
  }

  classify(error: unknown): Fault | undefined {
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

  #connection(): Connection {
    const { writer } = this;
    let open = true;
    const execute = async (statement: Statement): Promise<Outcome> => {
      // After some faults, such as a full disk, SQLite rolls back by itself.
      if (!open || !writer.native.inTransaction) throw transactionEnded();
      return writer.run(statement);
    };
    const rollback = async (): Promise<void> => {
      if (!open) return;
      open = false;
      if (writer.native.inTransaction) writer.run(plain('rollback'));
      this.#turn.release();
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
async function whenFree(work: () => unknown, waitMs: number, signal?: AbortSignal): Promise<void> {
  const deadline = Date.now() + waitMs;
  for (;;) {
    try {
      await work();
      return;
    } catch (error) {
      const locked = error instanceof Sqlite.SqliteError && error.code.startsWith('SQLITE_BUSY');
      if (!locked || Date.now() >= deadline) throw error;
    }
    await sleep(1 + Math.random() * 4);
    signal?.throwIfAborted();
  }
}
