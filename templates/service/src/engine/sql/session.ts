import { setTimeout as sleep } from 'node:timers/promises';
import type { Repository, Row, Storage, StorageCall } from '../resources/storage.js';
import type { Outcome, Statement } from './drivers/driver.js';
import { Lock } from './lock.js';
import { SqlRepository } from './repository.js';
import type { SqlStorage } from './sql-storage.js';
import { Transaction } from './transaction.js';

const OWN_WRITER_WAIT_MS = 500;

/** Storage for one call, inside a transaction or outside any. */
export class Session implements Storage {
  /** Savepoints nest but cannot overlap, so those that start together take turns. */
  #savepointTurn: Lock | undefined;

  constructor(
    readonly store: SqlStorage,
    private readonly call: StorageCall,
    private readonly within?: Transaction,
  ) {}

  /** Tasks that run after the commit still hold this session, and are then outside. */
  get #transaction(): Transaction | undefined {
    return this.within?.isCommitted ? undefined : this.within;
  }

  repository<Stored extends Row, Values>(table: string): Repository<Stored, Values> {
    return new SqlRepository(this, this.store.table(table));
  }

  transaction<Value>(
    work: (storage: Storage) => Promise<Value>,
    keep: (value: Value) => boolean,
  ): Promise<Value> {
    const { store, call } = this;
    const outer = this.#transaction;
    if (!outer) return this.#transact((inner) => work(new Session(store, call, inner)), keep);
    return (this.#savepointTurn ??= new Lock()).hold(async () => {
      const end = await outer.savepoint();
      let kept = false;
      try {
        const value = await work(new Session(store, call, outer));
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
    const { store, call } = this;
    const transaction = this.#transaction;
    if (transaction?.isSealed) return this.afterCommit(() => this.beforeCommit(task));
    if (transaction) {
      return void transaction.beforeCommit.push(() => task(new Session(store, call, transaction)));
    }
    // What came before is committed, so this must follow even if the request has run out of time.
    const done = new Session(store, { ...call, signal: undefined }).transaction(
      (storage) => storage.beforeCommit(task),
      () => true,
    );
    if (store.engine.name !== 'sqlite') return done;
    // The caller may itself hold SQLite's only writer, through another `env`.
    await Promise.race([done, sleep(OWN_WRITER_WAIT_MS, undefined, { ref: false })]);
    done.catch((err: unknown) => store.platform.logger.error({ err }, 'a job was not stored'));
  }

  /** Lets a transaction that has not begun wait for the row without holding a connection. */
  willLock(row: string): void {
    const transaction = this.#transaction;
    if (transaction) transaction.firstRow ??= row;
  }

  /** A `plain` read is known to take no lock and to set nothing. */
  read(name: string, statement: Statement, plain = false): Promise<Outcome> {
    const { store, call } = this;
    const transaction = this.#transaction;
    // At `read committed` it sees the same either way, and the transaction holds no connection yet.
    const staysOutside = plain && store.engine.name === 'postgres' && transaction?.isUnused;
    if (transaction && !staysOutside) return transaction.execute(name, statement);
    return store.step(call, name, true, (signal) => store.engine.read(statement, signal));
  }

  /** Runs `work` in the current transaction, or else in one of its own. */
  write<Value>(work: (transaction: Transaction) => Promise<Value>): Promise<Value> {
    const transaction = this.#transaction;
    return transaction ? work(transaction) : this.#transact(work, () => true);
  }

  async #transact<Value>(
    work: (transaction: Transaction) => Promise<Value>,
    keep: (value: Value) => boolean,
  ): Promise<Value> {
    const { store, call } = this;
    const transaction = new Transaction(store, call);
    try {
      const value = await work(transaction);
      if (!keep(value)) return value;
      await call.onCommit?.(new Session(store, call, transaction), value, transaction.hasWritten);
      await transaction.commit();
      return value;
    } finally {
      await transaction.rollback();
    }
  }
}
