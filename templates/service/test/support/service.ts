import type { Express } from 'express';
import type { CoreEnv } from '../../src/engine/resources/core-env.js';
import type { Identity } from './credentials/credentials.js';
import { scratchDatabase, type ScratchDatabase } from './database.js';
import { requestFor, type Input, type Request } from './http/request.js';
import { readResponse, type Fields, type TestResponse } from './http/response.js';
import { startInstance, type Instance } from './instance.js';
import type { Subject } from './subject.js';

export interface ServiceOptions {
  /** Settings on top of those in test/custom/overrides.ts. */
  variables?: Record<string, string>;
  /** Lets a 429 through. By default the request is retried on an instance with fresh counters. */
  rateLimits?: boolean;
  /** Called before such a retry. */
  onRateLimit?(): void;
}

/** A test may still hold the `Env` of a replaced instance, but each has connections open. */
const MAX_REPLACED = 20;

/** The service on a scratch database. It starts on first use, and `reset` discards it. */
export class TestService<Env extends CoreEnv = CoreEnv> {
  #database: Promise<ScratchDatabase> | undefined;
  #current: { settings: string; instance: Promise<Instance<Env>> } | undefined;
  #instances: Promise<Instance<Env>>[] = [];

  constructor(
    readonly subject: Subject<Env>,
    private readonly options: ServiceOptions = {},
  ) {}

  /** For reading or arranging rows directly, bypassing hooks and access rules. */
  async env(): Promise<Env> {
    return (await this.#instance()).env;
  }

  async app(): Promise<Express> {
    return (await this.#instance()).app;
  }

  /** What every request gets, by its name in lower case. */
  get headers(): Record<string, string> {
    const all = Object.entries({ ...this.subject.headers, ...this.subject.overrides.headers });
    return Object.fromEntries(all.map(([name, value]) => [name.toLowerCase(), value]));
  }

  /** Calls an operation by its id. Without `caller`, the request has no credentials. */
  call<Data = Fields>(
    operation: string,
    input: Input = {},
    caller?: Identity,
  ): Promise<TestResponse<Data>> {
    return this.send(this.requestFor(operation, input), caller);
  }

  requestFor(operation: string, input: Input): Request {
    const request = requestFor(operation, input);
    const { requests = {} } = this.subject.overrides;
    return Object.hasOwn(requests, operation)
      ? (requests[operation]?.(request) ?? request)
      : request;
  }

  /** `env.accounts`, for what no route does. */
  async accounts(): Promise<ReturnType<NonNullable<Subject['accounts']>['of']>> {
    const { accounts } = this.subject;
    if (!accounts) throw new Error('The service has no accounts');
    return accounts.of(await this.env());
  }

  /** Sends any request, such as one for a hand-written route. */
  async send<Data = Fields>(request: Request, caller?: Identity): Promise<TestResponse<Data>> {
    const response = await readResponse<Data>(await this.fetch(request, caller));
    if (response.status !== 429 || this.options.rateLimits) return response;
    this.options.onRateLimit?.();
    this.#current = undefined;
    return readResponse(await this.fetch(request, caller));
  }

  /** Like `send`, but it returns the response unread, and never retries. */
  async fetch(request: Request, caller?: Identity): Promise<Response> {
    const signed = caller ? this.signed(request, caller) : request;
    const { method, path, body, omit = [] } = signed;
    const headers = new Headers(this.headers);
    for (const name of omit) headers.delete(name);
    for (const [name, value] of Object.entries(signed.headers ?? {})) headers.set(name, value);
    const { origin } = await this.#instance();
    return fetch(origin + path, { method, headers, body, redirect: 'manual' });
  }

  /** The request with a caller's credentials, or with `forged`, with ones that must be rejected. */
  signed(request: Request, caller: Identity, forged = false): Request {
    const claims = { ...this.subject.claims, ...caller.claims };
    const added = this.subject.credentials?.headersFor({ ...caller, claims }, forged) ?? {};
    const own = request.headers ?? {};
    const cookie = own.cookie && added.cookie && { cookie: `${own.cookie}; ${added.cookie}` };
    return { ...request, headers: { ...own, ...added, ...cookie } };
  }

  /** Stops the service and keeps its database. The next use starts it again. */
  async stop(): Promise<void> {
    this.#current = undefined;
    // One that could not start has failed its test already.
    const stopping = this.#instances
      .splice(0)
      .map((each) => each.then(({ stop }) => stop(), ignore));
    await Promise.all(stopping);
  }

  async reset(): Promise<void> {
    const database = this.#database;
    this.#database = undefined;
    await this.stop();
    await database?.then(({ remove }) => remove(), ignore);
  }

  /** The settings that the service starts with. */
  get variables(): Record<string, string> {
    const { variables, credentials, overrides } = this.subject;
    return {
      LOG_LEVEL: process.env.TEST_LOG_LEVEL ?? 'error',
      ...variables,
      ...overrides.variables,
      ...credentials?.variables(),
      ...this.options.variables,
    };
  }

  /** A service reads its settings once, so a new API key takes a new instance. */
  #instance(): Promise<Instance<Env>> {
    const all = this.variables;
    const settings = JSON.stringify(all);
    if (this.#current?.settings !== settings) {
      const instance = (this.#database ??= scratchDatabase()).then(({ url }) =>
        startInstance(this.subject, { ...all, DATABASE_URL: url }),
      );
      this.#instances.push(instance);
      void this.#instances.at(-1 - MAX_REPLACED)?.then(({ stop }) => stop(), ignore);
      this.#current = { settings, instance };
    }
    return this.#current.instance;
  }
}

function ignore(): void {}
