import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import type { Logger } from '../../runtime/logger.js';

const CONNECT_WAIT_MS = 3000;
/** PostgreSQL ignores a cancel request that arrives before its statement, so it is repeated. */
const CANCEL_TRIES = 6;
const CANCEL_WAIT_MS = 500;

/** The server could not be reached, or closed the connection. */
export class ConnectionLost extends Error {
  override readonly name = 'ConnectionLost';

  constructor(cause: unknown) {
    // A host with several addresses fails with an AggregateError that has only a code.
    const { message, code } = cause as NodeJS.ErrnoException;
    super(message || code, { cause });
  }
}

/** A pool whose size also limits the backends on the server. */
export class PostgresPool {
  readonly #pool: pg.Pool;
  /** The connections that have been opened since `retireAll`. */
  #current = new WeakSet<pg.PoolClient>();

  constructor(url: string, size: number, logger: Logger) {
    const types = new pg.TypeOverrides();
    types.setTypeParser(pg.types.builtins.INT8, Number);
    types.setTypeParser(pg.types.builtins.NUMERIC, Number);
    this.#pool = new pg.Pool({
      connectionString: url,
      max: size,
      connectionTimeoutMillis: CONNECT_WAIT_MS,
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
      types,
    });
    this.#pool.on('connect', (client) => this.#current.add(client));
    this.#pool.on('error', ({ message }) => {
      logger.warn({ reason: message }, 'an idle database connection was lost');
    });
  }

  async acquire(): Promise<pg.PoolClient> {
    for (;;) {
      const client = await this.#pool.connect().catch((error: unknown) => {
        throw new ConnectionLost(error);
      });
      if (this.#current.has(client)) return client;
      client.release(true);
    }
  }

  /** After a failover, every open connection still points at the old primary. */
  retireAll(): void {
    this.#current = new WeakSet();
  }

  /**
   * Cancels a statement and closes its connection, which counts as in use until then. Closing alone
   * is not enough: a backend that waits for a lock does not notice that its client has gone.
   */
  async abandon(client: pg.PoolClient, statement: Promise<unknown>): Promise<void> {
    client.on('error', () => undefined);
    const close = (): Promise<void> => (client as unknown as pg.Client).end();
    const closed = statement.then(close, close).then(() => true);
    for (let tries = 0; tries < CANCEL_TRIES; tries++) {
      sendCancel(client as unknown as Backend);
      if (await Promise.race([closed, sleep(CANCEL_WAIT_MS, false, { ref: false })])) break;
    }
    client.release(true);
  }

  close(): Promise<void> {
    return this.#pool.end();
  }
}

/** The parts of the driver's client and connection that its types leave out. */
interface Backend extends pg.Client {
  processID: number;
  secretKey: number;
  sslNegotiation?: string;
}

interface Canceller extends pg.Connection {
  connect(portOrPath: number | string, host?: string): void;
  requestSsl(): void;
  cancel(processID: number, secretKey: number): void;
}

/** The protocol's cancel request takes no connection slot, and poolers pass it on. */
function sendCancel({ host, port, ssl, sslNegotiation, processID, secretKey }: Backend): void {
  const canceller = new pg.Connection({ ssl, sslNegotiation } as pg.ConnectionConfig) as Canceller;
  canceller.on('error', () => undefined);
  canceller.on(ssl ? 'sslconnect' : 'connect', () => canceller.cancel(processID, secretKey));
  if (ssl && sslNegotiation !== 'direct') canceller.on('connect', () => canceller.requestSsl());
  if (host.startsWith('/')) canceller.connect(`${host}/.s.PGSQL.${port}`);
  else canceller.connect(port, host);
  setTimeout(() => canceller.stream.destroy(), CONNECT_WAIT_MS).unref();
}
