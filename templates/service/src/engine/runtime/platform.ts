import type { RequestListener, Server, ServerOptions, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import type { OutboundHeaders } from './call-context.js';
import type { Caller } from './caller.js';
import type { Middleware } from './chain.js';
import type { FormatError } from './error-catalogue.js';
import { consoleLogger, type Logger } from './logger.js';

export type Variables = Readonly<Record<string, string | undefined>>;

/** A piece of work that standards may wrap: an operation, a storage call or an outbound call. */
export interface Step {
  kind: 'operation' | 'storage' | 'outbound';
  name: string;
  /** The operation that the request was routed to, if any. */
  operationId?: string;
  /** In a hand-written app, the path of the request that it is for. */
  path?: string;
  /** Whether running it a second time is known to be harmless. */
  repeatable: boolean;
  signal?: AbortSignal;
}

/** Wraps a step. It may pass `proceed` a signal of its own, which then replaces the step's. */
export type Interceptor = <Value>(
  step: Step,
  proceed: (signal?: AbortSignal) => Promise<Value>,
) => Promise<Value>;

/** A committed write to one row. */
export interface Change {
  table: string;
  action: 'created' | 'updated' | 'deleted' | 'restored' | 'purged';
  /** The row after the write, or as it was before a delete. */
  row: Readonly<Record<string, unknown>>;
}

/** Sends the errors that never reach Express, such as a request that is not valid HTTP. */
export interface ServerErrors {
  createServer(options: ServerOptions, listener: RequestListener): Server;
  respond(res: ServerResponse, status: number): void;
  /** Responds on a connection that has no response object, and closes it. */
  close(socket: Duplex, status: number, headers?: Record<string, string>): void;
}

type Task = () => Promise<unknown> | undefined;

/** What the process shares, and the points at which standards attach to the plain service. */
export class Platform {
  logger: Logger;
  /** Returns a token's caller or an error code. It rejects every token until auth replaces it. */
  verifyToken: (token: string) => Caller | string | Promise<Caller | string> = () =>
    'auth/invalid_token';
  /** Runs for a request that auth is about to reject, and may reject it with another error. */
  beforeRejection: Middleware | undefined;
  /** These two are set if errors have another format than the envelope. */
  formatError: FormatError | undefined;
  serverErrors: ServerErrors | undefined;
  /** Each check rejects when its part is unhealthy. */
  readonly healthChecks = new Map<string, () => Promise<unknown>>();
  /** From outer to inner. */
  readonly interceptors: Record<Step['kind'], Interceptor[]> = {
    operation: [],
    storage: [],
    outbound: [],
  };
  /** From outer to inner. */
  readonly outboundHeaders: OutboundHeaders[] = [];
  /** Awaited after each commit that wrote something, before the response is sent. */
  readonly commitListeners: ((changes: readonly Change[], requestId?: string) => Promise<void>)[] =
    [];

  readonly #startTasks: Task[] = [];
  readonly #stopTasks: Task[] = [];
  readonly #shared = new Map<unknown, unknown>();

  /** A hand-written app `sharesVariables`: it may give one, such as LOG_LEVEL, its own values. */
  constructor(
    readonly variables: Variables,
    readonly sharesVariables = false,
  ) {
    this.logger = consoleLogger(this.variable('LOG_LEVEL'));
  }

  /** An empty variable counts as unset. */
  variable(name: string): string | undefined {
    return this.variables[name] || undefined;
  }

  get isProduction(): boolean {
    return this.variables.NODE_ENV === 'production';
  }

  /** Calls `create` once for this platform and caches the result, such as a connection. */
  shared<Value>(create: (platform: Platform) => Value): Value {
    if (!this.#shared.has(create)) this.#shared.set(create, create(this));
    return this.#shared.get(create) as Value;
  }

  onStart(task: Task): void {
    this.#startTasks.push(task);
  }

  /** Stop tasks run last to first, once running requests have finished. */
  onStop(task: Task): void {
    this.#stopTasks.unshift(task);
  }

  async start(): Promise<void> {
    for (const task of this.#startTasks.splice(0)) await task();
  }

  async stop(): Promise<void> {
    for (const task of this.#stopTasks.splice(0)) {
      try {
        await task();
      } catch (err) {
        this.logger.error({ err }, 'a stop task failed');
      }
    }
  }

  /** Runs `work` inside the interceptors for its kind of step. */
  run<Value>(step: Step, work: (signal?: AbortSignal) => Promise<Value>): Promise<Value> {
    const interceptors = this.interceptors[step.kind];
    const enter = (depth: number, current: Step): Promise<Value> => {
      const interceptor = interceptors[depth];
      if (!interceptor) return work(current.signal);
      return interceptor(current, (signal) =>
        enter(depth + 1, signal ? { ...current, signal } : current),
      );
    };
    return enter(0, step);
  }
}
