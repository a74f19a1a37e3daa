import pg from 'pg';
import { plain, transactionEnded } from './engine.js';
import type { Cells, Connection, Outcome, Statement } from './engine.js';

/** The server could not be reached, or went away. */
export class ConnectionLost extends Error {
  override readonly name = 'ConnectionLost';

  constructor(cause: unknown) {
    // A host with several addresses fails with an AggregateError that has only a code.
    const { message, code } = cause as NodeJS.ErrnoException;
    super(message || code, { cause });
  }
}

/** A client on loan from the pool. */
export class PostgresConnection implements Connection {
  #client: pg.PoolClient | undefined;
  #running = 0;
  #lost: ConnectionLost | undefined;

  static async from(pool: pg.Pool): Promise<PostgresConnection> {
    try {
      return new PostgresConnection(await pool.connect());
    } catch (error) {
      throw new ConnectionLost(error);
    }
  }

  private constructor(client: pg.PoolClient) {
    this.#client = client;
    client.on('error', this.#lose);
  }

  async execute({ sql, parameters }: Statement, signal?: AbortSignal): Promise<Outcome> {
    signal?.throwIfAborted();
    if (!this.#client) throw this.#lost ?? transactionEnded();
    signal?.addEventListener('abort', this.#discard);
    this.#running++;
    try {
      const { command, rows, rowCount } = await this.#client.query<Cells>(sql, [...parameters]);
      return command === 'SELECT' ? { rows } : { rows, numAffectedRows: BigInt(rowCount ?? 0) };
    } catch (error) {
      // The class 57P says that the server is closing this connection.
      if (error instanceof pg.DatabaseError && error.code?.startsWith('57P')) this.#lose(error);
      signal?.throwIfAborted();
      throw this.#lost ?? error;
    } finally {
      this.#running--;
      signal?.removeEventListener('abort', this.#discard);
    }
  }

  async attempt(statement: Statement, signal?: AbortSignal): Promise<Outcome> {
    await this.execute(plain('savepoint attempt'), signal);
    let ending = 'release attempt';
    try {
      return await this.execute(statement, signal);
    } catch (error) {
      ending = `rollback to attempt; ${ending}`;
      throw error;
    } finally {
      await this.execute(plain(ending), signal);
    }
  }

  async commit(): Promise<void> {
    await this.execute(plain('commit')).finally(() => this.release());
  }

  async rollback(): Promise<void> {
    // Closing the connection rolls back too, without waiting for a statement that may be stuck.
    if (this.#running > 0) return this.#discard();
    if (this.#client) await this.execute(plain('rollback')).catch(this.#discard);
    this.release();
  }

  release(discard = false): void {
    this.#client?.off('error', this.#lose).release(discard);
    this.#client = undefined;
  }

  readonly #discard = (): void => this.release(true);

  readonly #lose = (error: unknown): void => {
    this.#lost ??= new ConnectionLost(error);
    this.#discard();
  };
}
