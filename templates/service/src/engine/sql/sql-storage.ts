import { setTimeout as sleep } from 'node:timers/promises';
import type { Repository, Row, Scope, Storage, StorageCall } from '../resources/storage.js';
import type { Outcome, Statement } from './drivers/driver.js';
import { Lock } from './lock.js';
import type { SqlRepository } from './repository.js';
import type { SqlDatabase } from './sql-database.js';
import { statementLog } from './statement-log.js';
import { Transaction } from './transaction.js';

const OWN_WRITER_WAIT_MS = 500;

/** The storage of one request or job, inside a transaction or outside any. */
export class SqlStorage implements Storage {
  /** Savepoints nest but cannot overlap, so concurrent ones run in sequence. */
  #savepointMutex: Lock | undefined;

  constructor(
    readonly database: SqlDatabase,
    readonly call: StorageCall,
    private readonly within?: Transaction,
  ) {}

  /** Tasks that run after the commit still use this object, but outside the transaction. */
  get #transaction(): Transaction | undefined {
    return this.within?.isCommitted ? undefined : this.within;
  }

  get hasBegun(): boolean {
    return this.#transaction?.isUnused === false;
  }

  repository<Stored extends Row, Values>(table: string, scope?: Scope): Repository<Stored, Values> {
    // The generated store has the row types of these same tables.
    return this.rowsOf(table, scope) as unknown as Repository<Stored, Values>;
  }

  rowsOf(table: string, scope: Scope = {}): SqlRepository {
    const Repository = this.database.repositoryClass(table);
    return new Repository(this, this.database.table(table), scope);
  }

  transaction<Value>(
    work: (storage: SqlStorage) => Promise<Value>,
    keep: (value: Value) => boolean,
  ): Promise<Value> {
    const outer = this.#transaction;
    if (!outer) return this.#transact((inner) => work(this.inside(inner)), keep);
    return (this.#savepointMutex ??= new Lock()).hold(async () => {
      const end = await outer.savepoint();
      let kept = false;
      try {
        const value = await work(this.inside(outer));
        kept = keep(value);
        return value;
      } finally {
        await end(kept);
      }
    });
  }

  async afterCommit(task: () => Promise<void>): Promise<void> {
    const transaction = this.#transaction;
    if (transaction) transaction.afterCommit.push(task);
    else await task();
  }

  async beforeCommit(task: (storage: Storage) => Promise<void>): Promise<void> {
    const { database, call } = this;
    const transaction = this.#transaction;
    if (transaction?.isSealed) return this.afterCommit(() => this.beforeCommit(task));
    if (transaction)
      return void transaction.beforeCommit.push(() => task(this.inside(transaction)));
    // Earlier writes are committed, so this must run even if the request has timed out.
    const untimed = new SqlStorage(database, { ...call, signal: undefined });
    const done = untimed.write((inner) => untimed.inside(inner).beforeCommit(task));
    if (database.isPostgres) return done;
    // The caller may itself hold SQLite's only writer, through another `env`.
    await Promise.race([done, sleep(OWN_WRITER_WAIT_MS, undefined, { ref: false })]);
    done.catch((err: unknown) => database.platform.logger.error({ err }, 'a job was not stored'));
  }

  /** Lets a transaction that has not begun wait for the row without holding a connection. */
  willLock(row: string): void {
    const transaction = this.#transaction;
    if (transaction) transaction.firstRow ??= row;
  }

  /** `isPure` means that the statement takes no lock and has no side effect. */
  read(name: string, statement: Statement, isPure = false): Promise<Outcome> {
    const { database, call } = this;
    const transaction = this.#transaction;
    // At `read committed` the result is the same, and the transaction need not begin yet.
    const staysOutside = isPure && database.isPostgres && transaction?.isUnused;
    if (transaction && !staysOutside) return transaction.execute(name, statement);
    const log = statementLog(database.platform, call);
    return database.step(call, name, true, (signal) =>
      database.driver.read(statement, signal, log),
    );
  }

  /** Runs `work` in the current transaction, or else in one of its own. */
  write<Value>(work: (transaction: Transaction) => Promise<Value>): Promise<Value> {
    const transaction = this.#transaction;
    return transaction ? work(transaction) : this.#transact(work, () => true);
  }

  inside(transaction: Transaction): SqlStorage {
    return new SqlStorage(this.database, this.call, transaction);
  }

  async #transact<Value>(
    work: (transaction: Transaction) => Promise<Value>,
    keep: (value: Value) => boolean,
  ): Promise<Value> {
    const transaction = new Transaction(this.database, this.call);
    try {
      const value = await work(transaction);
      if (!keep(value)) return value;
      await this.call.onCommit?.(this.inside(transaction), value, transaction.hasWritten);
      await transaction.commit();
      return value;
    } finally {
      await transaction.rollback();
    }
  }
}
