import { isIP } from 'node:net';
import type { Redis } from 'ioredis';
import type { Platform } from './platform.js';
import { StartError } from './start-error.js';

/** The longest that a request waits for Redis. */
export const REDIS_TIMEOUT_MS = 1000;
export const RECONNECT_MS = 250;

/** Replies from a server that cannot serve: it has become a replica, or is not ready. */
const NOT_SERVING = /^(READONLY|LOADING|MASTERDOWN|BUSY|NOAUTH)\b/;
const UNKNOWN_CA = /self.signed certificate|unable to (verify the first|get (local )?issuer)/;
const REJECTION_LOG_MS = 60_000;

/** The connection that the standards share, if `REDIS_URL` is set. */
export function sharedRedis(platform: Platform): SharedRedis | undefined {
  return platform.variable('REDIS_URL') ? platform.shared(connect) : undefined;
}

/** The prefix of a service's keys, so that services can share a server. */
export function keyPrefix(service: string, platform: Platform): string {
  return `${platform.variable('REDIS_PREFIX') ?? service}:`;
}

/** The driver sends no server name (SNI) by itself, and hosted servers route by it. */
export function tlsOptions(url: string): { tls?: { servername?: string } } {
  const { protocol, hostname } = new URL(url);
  if (protocol !== 'rediss:') return {};
  return { tls: hostname.startsWith('[') || isIP(hostname) ? {} : { servername: hostname } };
}

function connect(platform: Platform): SharedRedis {
  const url = platform.variable('REDIS_URL') ?? '';
  if (!/^rediss?:\/\//.test(url) || !URL.canParse(url)) {
    throw new StartError('REDIS_URL must look like redis://HOST:PORT or rediss://HOST:PORT');
  }
  return new SharedRedis(url, platform);
}

/**
 * An optional connection. While it is down, commands fail at once instead of queueing. It
 * reconnects by itself and never keeps the process alive.
 */
export class SharedRedis {
  /** Called when an outage has ended, ahead of any other command. */
  readonly recoveryListeners: (() => void)[] = [];

  readonly #platform: Platform;
  readonly #firstAttempt: Promise<void>;
  #client: Redis | undefined;
  #state: 'starting' | 'up' | 'down' | 'closed' = 'starting';
  #lastError: unknown;
  #rejectionLoggedAt = -Infinity;

  constructor(url: string, platform: Platform) {
    this.#platform = platform;
    this.#firstAttempt = this.#open(url);
    platform.healthChecks.set('redis', async () => {
      if (!(await this.attempt((client) => client.ping()))) throw new Error('Redis is unreachable');
    });
    platform.onStart(() => this.#firstAttempt);
    platform.onStop(async () => {
      await this.#firstAttempt;
      this.#state = 'closed';
      if (this.#client?.status !== 'end') this.#client?.disconnect();
    });
  }

  get isUp(): boolean {
    return this.#state === 'up';
  }

  /** Returns undefined if the command failed. One that timed out may still take effect. */
  async attempt<Value>(work: (client: Redis) => Promise<Value>): Promise<Value | undefined> {
    if (this.#state === 'starting') await this.#firstAttempt;
    const client = this.#client;
    if (!client || this.#state !== 'up') return undefined;
    const { stream } = client;
    try {
      return await work(client);
    } catch (error) {
      if (this.#isRejection(error)) return undefined;
      // Drop the connection, or a hanging server would delay every request in turn.
      if (client.stream === stream) this.#lost(error);
      stream.destroy();
      return undefined;
    }
  }

  /** An error reply, such as that of a full server, shows that the connection works. */
  #isRejection(error: unknown): boolean {
    const { name, message: reason } = error as Error;
    if (name !== 'ReplyError' || NOT_SERVING.test(reason)) return false;
    if (Date.now() - this.#rejectionLoggedAt > REJECTION_LOG_MS) {
      this.#rejectionLoggedAt = Date.now();
      this.#platform.logger.warn({ reason }, 'Redis rejects commands; going on without it');
    }
    return true;
  }

  async #open(url: string): Promise<void> {
    const { Redis } = await import('ioredis');
    const client = (this.#client = new Redis(url, {
      ...tlsOptions(url),
      lazyConnect: true,
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      connectTimeout: REDIS_TIMEOUT_MS,
      commandTimeout: REDIS_TIMEOUT_MS,
      disconnectTimeout: 0,
      // The library's own timer for this would keep the process alive.
      retryStrategy: null,
    }));
    const reconnect = (): void => {
      if (this.#state !== 'closed') client.connect().catch(() => undefined);
    };
    await new Promise<void>((settled) => {
      client.on('error', (error) => (this.#lastError = error));
      client.on('connect', () => client.stream.unref());
      client.on('ready', () => {
        this.#regained();
        settled();
      });
      client.on('end', () => {
        this.#lost(this.#lastError);
        setTimeout(reconnect, RECONNECT_MS).unref();
        settled();
      });
      // A server that is still loading its data is neither ready nor gone.
      setTimeout(() => {
        if (this.#state === 'starting') this.#lost(this.#lastError);
        settled();
      }, 3 * REDIS_TIMEOUT_MS).unref();
      reconnect();
    });
  }

  #regained(): void {
    if (this.#state === 'closed') return;
    const afterOutage = this.#state === 'down';
    this.#state = 'up';
    this.#lastError = undefined;
    if (!afterOutage) return;
    this.#platform.logger.info({}, 'Redis is back');
    for (const listener of this.recoveryListeners) listener();
  }

  #lost(error: unknown): void {
    if (this.#state === 'down' || this.#state === 'closed') return;
    this.#state = 'down';
    const reason = error instanceof Error ? error.message : 'the connection was closed';
    const hint = UNKNOWN_CA.test(reason)
      ? 'Set NODE_EXTRA_CA_CERTS to the file of its CA'
      : undefined;
    this.#platform.logger.warn({ reason, hint }, 'Redis is unreachable; going on without it');
  }
}
