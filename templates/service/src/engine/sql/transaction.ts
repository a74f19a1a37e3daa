import type { StorageCall } from '../resources/storage.js';
import type { Change } from '../runtime/platform.js';
import { ServiceError } from '../runtime/service-error.js';
import { plain, transactionEnded } from './drivers/driver.js';
import type { Connection, Outcome, Statement } from './drivers/driver.js';
import { Lock } from './lock.js';
import type { SqlStorage } from './sql-storage.js';

/** A transaction that begins with its first statement. Statements run one at a time. */
export class Transaction {
  readonly beforeCommit: (() => Promise<void>)[] = [];
  readonly afterCommit: (() => Promise<void>)[] = [];
  /** The first row that it asked to lock. */
  firstRow: string | undefined;
  /** Whether it is too late to add to `beforeCommit`. */
  isSealed = false;
  #state: 'open' | 'committing' | 'committed' | 'rolled back' = 'open';
  #connection: Connection | undefined;
  #isUsed = false;
  readonly #turn = new Lock();
  /** One entry for each write. */
  readonly #writes: Change[][] = [];
  /** How many savepoints are wanted, and how many of them the database has been told of. */
  #depth = 0;
  #savepoints = 0;
  /** PostgreSQL accepts nothing after a failed statement, so neither database does. */
  #failure: { error: unknown } | undefined;

  constructor(
    private readonly store: SqlStorage,
    private readonly call: StorageCall,
  ) {}

  get isCommitted(): boolean {
    return this.#state === 'committed';
  }

  /** Whether it is open, and has been given no statement yet. */
  get isUnused(): boolean {
    return this.#state === 'open' && !this.#isUsed;
  }

  get hasWritten(): boolean {
    return this.#writes.length > 0 || this.beforeCommit.length > 0;
  }

  /** With `mayConflict`, the caller can catch a conflict and go on. */
  execute(name: string, statement: Statement, mayConflict = false): Promise<Outcome> {
    this.#isUsed = true;
    return this.#turn.hold(async () => {
      this.#assertUsable();
      const connection = this.#connection ?? (await this.#begin());
      try {
        return await this.store.step(this.call, name, false, async (signal) => {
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

  /** Sets a savepoint, and gives the function that keeps or undoes what came after it. */
  savepoint(): Promise<(keep: boolean) => Promise<void>> {
    return this.#turn.hold(async () => {
      this.#assertUsable();
      const depth = ++this.#depth;
      const lists = [this.#writes, this.beforeCommit, this.afterCommit];
      const marks = lists.map((list) => [list, list.length] as const);
      return (keep) =>
        this.#turn.hold(async () => {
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
    await this.#turn.hold(async () => this.#assertUsable());
    let committing: Promise<void> | undefined;
    const commit = async (): Promise<void> => {
      this.#assertUsable();
      this.#end('committing');
      await (committing = this.#connection?.commit());
    };
    try {
      await (this.#connection ? this.store.step(this.call, 'commit', false, commit) : commit());
    } catch (error) {
      // A timeout may give up on a commit that then succeeds.
      committing?.then(
        () => this.#announce(),
        (cause: unknown) => this.#announceDoubt(cause),
      );
      throw error;
    }
    await this.#announce();
  }

  readonly rollback = async (): Promise<void> => {
    if (this.#state !== 'open') return;
    this.#end('rolled back');
    await this.#connection?.rollback();
  };

  async #begin(): Promise<Connection> {
    const connection = await this.store.step(this.call, 'begin', true, async (signal) => {
      const begun = await this.store.engine.begin(signal, this.firstRow);
      if (this.#state === 'open' && !this.#connection && !signal?.aborted) {
        return (this.#connection = begun);
      }
      // Whoever asked has given up meanwhile, and nobody else would end it.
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
      this.#failure ??= { error: this.store.translate(error) };
    }
  }

  #announce(): Promise<void> {
    this.#state = 'committed';
    const changes = this.#writes.length > 0 ? this.#writes.flat() : undefined;
    return this.store.announce(changes, this.afterCommit);
  }

  /** A commit whose answer was lost may have happened: caches must know, but no row is certain. */
  async #announceDoubt(cause: unknown): Promise<void> {
    const isLost = this.store.engine.classify(cause)?.kind === 'transient';
    if (isLost && this.#writes.length > 0) await this.store.announce([], []);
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
