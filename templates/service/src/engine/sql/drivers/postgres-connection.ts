import pg from 'pg';
import type { Logger } from '../../runtime/logger.js';
import { logged } from '../statement-log.js';
import { plain, transactionEnded } from './driver.js';
import type { Cells, Connection, Outcome, Statement } from './driver.js';
import { ConnectionLost, type PostgresPool } from './postgres-pool.js';

const READ_ONLY = '25006';

/** A client checked out from the pool. It runs one statement at a time. */
export class PostgresConnection implements Connection {
  #client: pg.PoolClient | undefined;
  #running: { query: Promise<unknown>; reject: (error: Error) => void } | undefined;
  #lost: ConnectionLost | undefined;

  constructor(
    private readonly pool: PostgresPool,
    client: pg.PoolClient,
    private readonly log?: Logger,
    private readonly onRelease?: () => void,
  ) {
    this.#client = client;
    client.on('error', this.#lose);
  }

  async execute({ sql, parameters }: Statement, signal?: AbortSignal): Promise<Outcome> {
    signal?.throwIfAborted();
    if (!this.#client) throw this.#lost ?? transactionEnded();
    signal?.addEventListener('abort', this.#abandon);
    try {
      const query = this.#client.query<Cells>(sql, [...parameters]);
      const result = new Promise<Awaited<typeof query>>((resolve, reject) => {
        this.#running = { query, reject };
        query.then(resolve, reject);
      });
      const { command, rows, rowCount } = await logged(this.log, sql, () => result);
      return command === 'SELECT' ? { rows } : { rows, numAffectedRows: BigInt(rowCount ?? 0) };
    } catch (error) {
      const code = error instanceof pg.DatabaseError ? error.code : undefined;
      // Error class 57P means that the server is closing this connection.
      if (code?.startsWith('57P')) this.#lose(error);
      if (code === READ_ONLY) this.pool.retireAll();
      signal?.throwIfAborted();
      throw this.#lost ?? error;
    } finally {
      this.#running = undefined;
      signal?.removeEventListener('abort', this.#abandon);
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
    if (this.#running) return this.#abandon();
    if (this.#client) await this.execute(plain('rollback')).catch(() => this.release(true));
    this.release();
  }

  release(discard = false): void {
    this.#detach()?.release(discard);
  }

  #detach(): pg.PoolClient | undefined {
    const client = this.#client?.off('error', this.#lose);
    this.#client = undefined;
    if (client) this.onRelease?.();
    return client;
  }

  readonly #abandon = (): void => {
    const running = this.#running;
    const client = running && this.#detach();
    if (!client) return;
    void this.pool.abandon(client, running.query);
    running.reject(transactionEnded());
  };

  readonly #lose = (error: unknown): void => {
    this.#lost ??= new ConnectionLost(error);
    this.release(true);
  };
}
