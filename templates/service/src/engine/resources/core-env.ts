import type { Request } from 'express';
import { headersFrom, type CallContext } from '../runtime/call-context.js';
import type { Caller } from '../runtime/caller.js';
import type { Logger } from '../runtime/logger.js';
import type { Platform } from '../runtime/platform.js';
import type { Cached } from '../runtime/request-context.js';
import type { Result } from './result.js';
import type { Database, Storage, StorageCall } from './storage.js';

/** Created once, at start. */
export interface CoreServices {
  readonly platform: Platform;
  readonly database: Database;
}

/** The request or job that an `Env` belongs to. Empty for the root `Env`. */
export interface Call extends StorageCall {
  readonly request?: Request;
  readonly cached?: Cached;
  /** Read at each use, since the deadline ends with the response. */
  readonly context?: Pick<CallContext, 'deadline' | 'values'>;
}

/**
 * What operations, hooks and jobs work with. The service's `Env` adds `settings` and `store`.
 * @example
 * const project = await env.store.project.find(id);
 * env.logger.info({ project: project?.name, caller: env.caller?.id }, 'opened');
 */
export class CoreEnv<Services extends CoreServices = CoreServices> implements CallContext {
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

  get requestId(): string | undefined {
    return this.call.requestId;
  }

  get caller(): Caller | undefined {
    return this.call.caller;
  }

  /**
   * Aborts when the request times out.
   * @example await fetch(url, { signal: env.signal });
   */
  get signal(): AbortSignal | undefined {
    return this.call.signal;
  }

  get deadline(): number | undefined {
    return this.call.context?.deadline;
  }

  get values(): CallContext['values'] {
    return this.call.context?.values;
  }

  /**
   * Adds the request id to each line.
   * @example env.logger.warn({ task: id }, 'overdue');
   */
  get logger(): Logger {
    return this.platform.logger.child({ ...this.call.logFields, request_id: this.call.requestId });
  }

  /** @example await kysely(env.storage).selectFrom('task').select('title').execute(); */
  get storage(): Storage {
    return (this.#storage ??= this.services.database.storageFor(this.call));
  }

  forCall(call: Call): this {
    return this.#derive(call);
  }

  /**
   * Commits what `work` writes through the `env` it is passed, unless it returns `err` or throws.
   * @example
   * await env.transaction(async (env) => {
   *   await env.store.task.deleteAll({ project_id: id });
   *   return ok(await env.store.project.update(id, { archived: true }));
   * });
   */
  transaction<Outcome extends Result<unknown>>(
    work: (env: this) => Promise<Outcome>,
  ): Promise<Outcome> {
    return this.storage.transaction(
      (storage) => work(this.#derive(this.call, storage)),
      (outcome) => outcome.ok,
    );
  }

  /**
   * Runs `task` after the commit, with an `env` that is outside the transaction.
   * @example await env.afterCommit(async (env) => env.logger.info({ id }, 'archived'));
   */
  afterCommit(task: (env: this) => Promise<void>): Promise<void> {
    return this.storage.afterCommit(() => task(this.#derive(this.call)));
  }

  /**
   * Calls another system under the service's timeout, retry and circuit breaker. `name` identifies
   * the system. Only a `repeatable` call is retried.
   * @example await env.outbound('rates', (signal) => fetch(url, { signal }), { repeatable: true });
   */
  outbound<Value>(
    name: string,
    work: (signal?: AbortSignal) => Promise<Value>,
    { repeatable = false }: { repeatable?: boolean } = {},
  ): Promise<Value> {
    const { operationId, signal } = this.call;
    return this.platform.run({ kind: 'outbound', name, operationId, repeatable, signal }, work);
  }

  /** @example await fetch(url, { headers: env.outboundHeaders() }); */
  outboundHeaders(): Record<string, string> {
    return headersFrom(this.platform.outboundHeaders, this);
  }

  /** Returns this request's cached result, or else calls `load`. Check access first. */
  cached<Value>(load: () => Promise<Value>): Promise<Value> {
    return this.call.cached ? this.call.cached(load) : load();
  }

  #derive(call: Call, storage?: Storage): this {
    const Derived = this.constructor as new (...args: [Services, Call, Storage?]) => this;
    return new Derived(this.services, call, storage);
  }
}
