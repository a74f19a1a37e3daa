import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';

/** A share of the server at TEST_REDIS_URL that no other process uses. */
export class ScratchRedis {
  readonly #prefix = `stdgen-verify-${randomUUID()}`;
  #count = 0;

  readonly #client: Redis;

  private constructor(
    private readonly url: string,
    driver: { Redis: typeof Redis },
  ) {
    this.#client = new driver.Redis(url, { lazyConnect: true, retryStrategy: () => null });
  }

  /** Undefined if no server is named, or the service has no use for one. */
  static for(require: NodeJS.Require): ScratchRedis | undefined {
    const url = process.env.TEST_REDIS_URL;
    const { dependencies = {} } = require('../../package.json') as { dependencies?: object };
    if (!url || !('ioredis' in dependencies)) return undefined;
    return new ScratchRedis(url, require('ioredis') as { Redis: typeof Redis });
  }

  /** The service would go on without it, and the report would claim what was not tried. */
  async assertReachable(): Promise<void> {
    let cause: unknown;
    this.#client.on('error', (error) => (cause ??= error));
    await this.#client.ping().catch((error: unknown) => {
      throw new Error('TEST_REDIS_URL leads to no Redis', { cause: cause ?? error });
    });
  }

  /** The settings for a Redis that looks empty. */
  fresh(): Record<string, string> {
    return { REDIS_URL: this.url, REDIS_PREFIX: `${this.#prefix}-${++this.#count}` };
  }

  async close(): Promise<void> {
    for await (const keys of this.#client.scanStream({ match: `${this.#prefix}-*`, count: 1000 })) {
      if ((keys as string[]).length > 0) await this.#client.del(keys as string[]);
    }
    this.#client.disconnect();
  }
}
