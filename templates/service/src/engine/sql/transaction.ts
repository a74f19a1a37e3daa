import type { StorageCall } from '../resources/storage.js';
import type { Change } from '../runtime/platform.js';
import { ServiceError } from '../runtime/service-error.js';
import { plain, transactionEnded } from './drivers/driver.js';
import type { Connection, Outcome, Statement } from './drivers/driver.js';
import { Lock } from './lock.js';
import type { SqlDatabase } from './sql-database.js';
import { statementLog } from './statement-log.js';

/** A transaction that begins lazily, with its first statement. Statements run one at a time. */
export class Transaction {
  readonly beforeCommit: (() => Promise<void>)[] = [];
  readonly afterCommit: (() => Promise<void>)[] = [];
  /** Held by a write to one row, which may read that row first. */
  readonly rowWrite = new Lock();
  /** The first row that it asked to lock. */
  firstRow: string | undefined;
  /** Whether it is too late to add to `beforeCommit`. */
  isSealed = false;
  #state: 'open' | 'committing' | 'committed' | 'rolled back' = 'open';
  #connection: Connection | undefined;
  #isUsed = false;
  readonly #mutex = new Lock();
  /** One entry for each write. */
  readonly #writes: Change[][] = [];
  /** Savepoints are lazy too: `#depth` counts those requested, `#savepoints` those created. */
  #depth = 0;
  #savepoints = 0;
  /** PostgreSQL rejects every statement after a failed one. This makes SQLite behave the same. */
  #failure: { error: unknown } | undefined;

  constructor(
    readonly database: SqlDatabase,
    private readonly call: StorageCall,
  ) {}

  get isCommitted(): boolean {
    return this.#state === 'committed';
  }

  get isUnused(): boolean {
    return this.#state === 'open' && !this.#isUsed;
  }

  get hasWritten(): boolean {
    return this.#writes.length > 0 || this.beforeCommit.length > 0;
  }

  /** With `mayConflict`, the caller can catch a conflict and continue. */
  execute(name: string, statement: Statement, mayConflict = false): Promise<Outcome> {
    this.#isUsed = true;
    return this.#mutex.hold(async () => {
      this.#assertUsable();
      const connection = this.#connection ?? (await this.#begin());
      try {
        return await this.database.step(this.call, name, false, async (signal) => {
          while (this.#savepoints < this.#depth) {
            await connection.execute(plain(`savepoint level_${this.#savepoints + 1}`), signal);
            this.#savepoints++;
          }
          return connection[mayConflict ? 'attempt' : 'execute'](statement, signal);
        });
      } catch (error) {
        const isConflict =
          error instanceof ServiceError && error.error.code === 'resource/conflict';
        if (!(mayConflict && isConflict)) this.#failure = { error };
        throw error;
      }
    });
  }

  record(changes: Change[]): void {
    this.#writes.push(changes);
  }

  /** Sets a savepoint. Returns the function that releases it or rolls back to it. */
  savepoint(): Promise<(keep: boolean) => Promise<void>> {
    return this.#mutex.hold(async () => {
      this.#assertUsable();
      const depth = ++this.#depth;
      const lists = [this.#writes, this.beforeCommit, this.afterCommit];
      const marks = lists.map((list) => [list, list.length] as const);
      return (keep) =>
        this.#mutex.hold(async () => {
          const failure = this.#failure;
          const undo = !keep || failure !== undefined;
          if (undo) for (const [list, length] of marks) list.length = length;
          this.#depth = depth - 1;
          if (this.#savepoints === depth) await this.#endSavepoint(undo);
          if (keep && failure) throw failure.error;
        });
    });
  }

  async commit(): Promise<void> {
    for (const task of this.beforeCommit) await task();
    this.isSealed = true;
    await this.#mutex.hold(async () => this.#assertUsable());
    let committing: Promise<void> | undefined;
    const commit = async (): Promise<void> => {
      this.#assertUsable();
      this.#end('committing');
      await (committing = this.#connection?.commit());
    };
    try {
      await (this.#connection ? this.database.step(this.call, 'commit', false, commit) : commit());
    } catch (error) {
      // A timeout may give up on a commit that then succeeds.
      committing?.then(
        () => this.#notify(),
        (cause: unknown) => this.#notifyIfUncertain(cause),
      );
      throw error;
    }
    await this.#notify();
  }

  readonly rollback = async (): Promise<void> => {
    if (this.#state !== 'open') return;
    this.#end('rolled back');
    await this.#connection?.rollback();
  };

  async #begin(): Promise<Connection> {
    const log = statementLog(this.database.platform, this.call);
    const connection = await this.database.step(this.call, 'begin', true, async (signal) => {
      const begun = await this.database.driver.begin(signal, this.firstRow, log);
      if (this.#state === 'open' && !this.#connection && !signal?.aborted) {
        return (this.#connection = begun);
      }
      // The caller gave up while this was waiting, so nothing else would end the transaction.
      await begun.rollback();
      throw signal?.reason ?? transactionEnded();
    });
    this.call.signal?.addEventListener('abort', this.rollback);
    return connection;
  }

  async #endSavepoint(undo: boolean): Promise<void> {
    const name = `level_${this.#savepoints--}`;
    try {
      if (undo) await this.#connection?.execute(plain(`rollback to ${name}`));
      await this.#connection?.execute(plain(`release ${name}`));
      this.#failure = undefined;
    } catch (error) {
      this.#failure ??= { error: this.database.translate(error) };
    }
  }

  #notify(): Promise<void> {
    this.#state = 'committed';
    const changes = this.#writes.length > 0 ? this.#writes.flat() : undefined;
    return this.database.notify(this.call, changes, this.afterCommit);
  }

  /** A commit whose reply was lost may have succeeded: invalidate caches, but report no rows. */
  async #notifyIfUncertain(cause: unknown): Promise<void> {
    const isLost = this.database.driver.classify(cause)?.kind === 'transient';
    if (isLost && this.#writes.length > 0) await this.database.notify(this.call, [], []);
  }

  #end(state: 'committing' | 'rolled back'): void {
    this.#state = state;
    this.call.signal?.removeEventListener('abort', this.rollback);
  }

  #assertUsable(): void {
    this.call.signal?.throwIfAborted();
    if (this.#state !== 'open') throw transactionEnded();
    if (this.#failure) throw this.#failure.error;
  }
}
