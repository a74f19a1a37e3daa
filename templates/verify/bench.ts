import type { Factory } from '../service/test/support/factory.js';
import type { TestService } from '../service/test/support/service.js';
import type { ScratchRedis } from './redis.js';
import type { Support } from './support.js';

/** The service of this process, with its factory and its scratch servers. */
export class Bench {
  readonly service: TestService;
  readonly factory: Factory;
  /** How often a rate limit has made it start a new instance. */
  retries = 0;
  #shared: Record<string, string> = {};
  #changed: Record<string, string> = {};

  constructor(
    readonly support: Support,
    readonly redis?: ScratchRedis,
  ) {
    const current = (): Record<string, string> => ({ ...this.#shared, ...this.#changed });
    this.service = new support.TestService(support.subject, {
      get variables() {
        return current();
      },
      onRateLimit: () => this.leaveRateLimit(),
    });
    this.factory = new support.Factory(this.service);
    this.#shared = redis?.fresh() ?? {};
  }

  /** Counts in Redis would follow the service to its new instance. */
  leaveRateLimit(): void {
    this.retries += 1;
    this.#shared = this.redis?.fresh() ?? {};
  }

  async restart(variables: Record<string, string> = {}): Promise<void> {
    await this.service.stop();
    this.#changed = variables;
    await this.service.env();
  }

  async reset(): Promise<void> {
    await this.service.reset();
    this.factory.reset();
    [this.retries, this.#shared, this.#changed] = [0, this.redis?.fresh() ?? {}, {}];
  }
}
