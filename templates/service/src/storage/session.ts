import type { Repository, Row, Storage } from '../domain/core/storage.js';
import type { Outcome, Statement } from './engines/engine.js';
import { Lock } from './lock.js';
import { SqlRepository } from './repository.js';
import type { Call, Store } from './store.js';
import { Transaction } from './transaction.js';

/** Storage for one call, inside a transaction or outside any. */
export class Session implements Storage {
  /** Savepoints nest but cannot overlap, so those that start together take turns. */
  #savepointTurn: Lock | undefined;

  constructor(
    readonly store: Store,
    private readonly call: Call,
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
    if (transaction) transaction.tasks.push(task);
    else await task();
  }

  read(name: string, statement: Statement): Promise<Outcome> {
    return (
      this.#transaction?.execute(name, statement) ??
      this.store.step(this.call, name, true, (signal) => this.store.engine.read(statement, signal))
    );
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
    const transaction = new Transaction(this.store, this.call);
    try {
      const value = await work(transaction);
      if (keep(value)) await transaction.commit();
      return value;
    } finally {
      await transaction.rollback();
    }
  }
}
