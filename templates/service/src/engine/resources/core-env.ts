import type { Caller } from '../runtime/caller.js';
import type { LogFields, Logger } from '../runtime/logger.js';
import type { Platform } from '../runtime/platform.js';
import type { Cached } from '../runtime/request-context.js';
import type { Result } from './result.js';
import type { Database, Storage, StorageCall } from './storage.js';

/** What is made once, at start. */
export interface CoreServices {
  readonly platform: Platform;
  readonly database: Database;
}

/** On whose behalf work runs. Outside a request it is empty. */
export interface Call extends StorageCall {
  readonly requestId?: string;
  readonly caller?: Caller;
  readonly cached?: Cached;
  readonly logFields?: LogFields;
}

/** Everything that an operation may touch. The service's own `Env` adds its settings and store. */
export class CoreEnv<Services extends CoreServices = CoreServices> {
  #storage: Storage | undefined;

  constructor(
    protected readonly services: Services,
    readonly call: Call = {},
    storage?: Storage,
  ) {
    this.#storage = storage;
  }

  get platform(): Platform {
    return this.services.platform;
  }

  get caller(): Caller | undefined {
    return this.call.caller;
  }

  /** Aborts when the request has run out of time. Pass it to `fetch` and the like. */
  get signal(): AbortSignal | undefined {
    return this.call.signal;
  }

  /** Its lines carry the request's id. */
  get logger(): Logger {
    return this.platform.logger.child({ ...this.call.logFields, request_id: this.call.requestId });
  }

  get storage(): Storage {
    return (this.#storage ??= this.services.database.storageFor(this.call));
  }

  forCall(call: Call): this {
    return this.#derive(call);
  }

  /** Commits what `work` writes through the `env` it is given, unless it fails or throws. */
  transaction<Outcome extends Result<unknown>>(
    work: (env: this) => Promise<Outcome>,
  ): Promise<Outcome> {
    return this.storage.transaction(
      (storage) => work(this.#derive(this.call, storage)),
      (outcome) => outcome.ok,
    );
  }

  /** Runs `task` once the transaction has committed. Its `env` stands outside the transaction. */
  afterCommit(task: (env: this) => Promise<void>): Promise<void> {
    return this.storage.afterCommit(() => task(this.#derive(this.call)));
  }

  /**
   * Calls another system under the service's timeout, retry and circuit breaker. `name` says which
   * system, and only a `repeatable` call is ever tried again.
   */
  outbound<Value>(
    name: string,
    work: (signal?: AbortSignal) => Promise<Value>,
    { repeatable = false }: { repeatable?: boolean } = {},
  ): Promise<Value> {
    const { operationId, signal } = this.call;
    return this.platform.run({ kind: 'outbound', name, operationId, repeatable, signal }, work);
  }

  /** Gives the cached answer to this request if there is one. Check access first. */
  cached<Value>(load: () => Promise<Value>): Promise<Value> {
    return this.call.cached ? this.call.cached(load) : load();
  }

  #derive(call: Call, storage?: Storage): this {
    const Derived = this.constructor as new (...args: [Services, Call, Storage?]) => this;
    return new Derived(this.services, call, storage);
  }
}
