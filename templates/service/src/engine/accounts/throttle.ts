import { digest } from '../pipeline/requests.js';
import type { CoreEnv } from '../resources/core-env.js';
import { clientAddress } from '../runtime/client-address.js';
import { memoryCounter, type Counter, type Quota } from '../runtime/counter.js';
import { networkOf } from '../runtime/network.js';
import { ServiceError } from '../runtime/service-error.js';
import { KeyedLock } from '../sql/lock.js';
import { storedEmail } from './email.js';

export type CounterFactory = (quota: Quota, name: string) => Counter;

const WINDOW_SECONDS = 15 * 60;
const LIMITS = {
  /** Wrong passwords in a row. With the lower limit, one client cannot lock the owner out. */
  guessesByClient: 10,
  guesses: 100,
  /** Requests for a reset token: for one address, and from one client. */
  resetRequests: 5,
  resetRequestsByClient: 20,
  resetsByClient: 20,
};

type Limit = keyof typeof LIMITS;

/** Limits attempts by address, with an account or without, so that a 429 reveals nothing. */
export class Throttle {
  readonly #counters = new Map<Limit, Counter>();
  readonly #guessing = new KeyedLock();

  constructor(private readonly counterFor: CounterFactory = memoryCounter) {}

  /** One at a time for an address, or right passwords that arrive together would count as wrong. */
  async guess(env: CoreEnv, email: string, isRight: () => Promise<boolean>): Promise<boolean> {
    const address = storedEmail(email);
    const release = await this.#guessing.acquire(address, env.signal);
    try {
      await this.#count(env, 'guessesByClient', address, clientOf(env));
      await this.#count(env, 'guesses', address);
      const matches = await isRight();
      if (matches) await this.forgetGuesses(env, email);
      return matches;
    } finally {
      release();
    }
  }

  async forgetGuesses(env: CoreEnv, email: string): Promise<void> {
    const address = storedEmail(email);
    await Promise.all([
      this.#counter('guessesByClient').reset(digest(address, clientOf(env))),
      this.#counter('guesses').reset(digest(address)),
    ]);
  }

  async countResetRequest(env: CoreEnv, email: string): Promise<void> {
    const client = clientOf(env);
    if (client) await this.#count(env, 'resetRequestsByClient', client);
    await this.#count(env, 'resetRequests', storedEmail(email));
  }

  async countReset(env: CoreEnv): Promise<void> {
    const client = clientOf(env);
    if (client) await this.#count(env, 'resetsByClient', client);
  }

  async #count(env: CoreEnv, limit: Limit, ...key: unknown[]): Promise<void> {
    const { count, resetAt } = await this.#counter(limit).count(digest(...key));
    if (count <= LIMITS[limit]) return;
    if (count === LIMITS[limit] + 1) env.logger.warn({ limit }, 'an account limit was reached');
    const retryAfter = Math.max(Math.ceil((resetAt - Date.now()) / 1000), 1);
    throw new ServiceError({ code: 'rate_limit/exceeded', retryAfter });
  }

  #counter(limit: Limit): Counter {
    const quota = { limit: LIMITS[limit], windowSeconds: WINDOW_SECONDS };
    const counter = this.#counters.get(limit) ?? this.counterFor(quota, limit);
    this.#counters.set(limit, counter);
    return counter;
  }
}

/** Undefined in a job. */
function clientOf({ call: { request }, platform }: CoreEnv): string | undefined {
  return request && networkOf(platform.shared(clientAddress)(request));
}
