// What a scripted probe works with.
import type { Scope } from './standard.js';
import type { OperationView, ServiceView } from './view.js';

export interface ProbeRequest {
  /** By default GET. */
  method?: string;
  path: string;
  headers?: Record<string, string>;
}

export interface ProbeResponse {
  status: number;
  /** By lower-case name. */
  headers: Record<string, string | undefined>;
  /** Decoded, if it was compressed. */
  text: string;
  /** The whole body, if it is JSON. */
  body: unknown;
  /** Read from the service's error format. */
  error?: { code?: unknown; message?: unknown; details?: unknown };
}

/** A running service or app, as a client without credentials sees it. */
export interface Target {
  service: ServiceView;
  /**
   * Paths that take GET, and on which a request without credentials reaches the standard. Their ids
   * name no row.
   */
  paths: string[];
  /** Such a path that has no route, if there is one. */
  unknownPath?: string;
  /** Takes GET, HEAD and OPTIONS only. */
  send(request: ProbeRequest): Promise<ProbeResponse>;
}

export type Fields = Record<string, unknown>;

export interface Caller {
  id: string;
  scopes: readonly string[];
  claims?: Fields;
}

export interface LabRequest extends ProbeRequest {
  body?: string;
  /** The caller to sign it as. */
  by?: Caller;
}

/** A request that should succeed. The rows that it needs exist. */
export interface Call extends LabRequest {
  operation: OperationView;
}

export interface LabResponse extends ProbeResponse {
  /** The body of a success, without its envelope. */
  data: Fields;
  /** The Set-Cookie lines. */
  setCookies: string[];
  cookies: Record<string, string | undefined>;
}

export interface SendOptions {
  /** Runs in place of the operation, inside every standard, with the request's `Env`. */
  during?(proceed: () => Promise<unknown>, env: LabEnv): Promise<unknown>;
  /** Lets a 429 through. By default, the request goes once more to a new instance. */
  rateLimits?: boolean;
}

/** The parts of a service's `Env` that probes use. */
export interface LabEnv {
  caller?: Caller;
  signal?: AbortSignal;
  logger: { error(fields: Fields, message: string): void };
  platform: {
    variable(name: string): string | undefined;
    healthChecks: Map<string, () => Promise<unknown>>;
    /** Each may hold a call up before it goes on. */
    interceptors: {
      storage: ((step: LabStep, proceed: () => Promise<unknown>) => Promise<unknown>)[];
    };
    commitListeners: (() => Promise<void>)[];
    run<Value>(step: LabStep, work: (signal?: AbortSignal) => Promise<Value>): Promise<Value>;
  };
  accounts: LabAccounts;
  accountRules: { hooks: Record<string, Hook | undefined> };
  fetch: typeof fetch;
  forCall(call: { caller?: Caller }): LabEnv;
}

export type Hook = (env: LabEnv, event: Fields) => unknown;

export interface LabStep {
  kind: 'storage' | 'outbound';
  name: string;
  repeatable: boolean;
  operationId?: string;
  signal?: AbortSignal;
}

export interface Session {
  access_token: string;
  refresh_token: string;
  expires_in: number;
}

/** `env.accounts`, as docs/accounts.md describes it. */
export interface LabAccounts {
  create(values: Fields): Promise<{ id: string; email: string }>;
  findByEmail(email: string): Promise<{ id: string } | undefined>;
  update(id: string, values: Fields): Promise<Fields>;
  disable(id: string): Promise<void>;
  enable(id: string): Promise<void>;
  isDisabled(id: string): Promise<boolean>;
  checkPassword(id: string, password: string): Promise<boolean>;
  setPassword(id: string, password: string): Promise<void>;
  requestReset(email: string): Promise<void>;
  createResetToken(id: string): Promise<{ token: string }>;
  resetPassword(token: string, password: string): Promise<unknown>;
  grant(id: string, role: string): Promise<void>;
  revoke(id: string, role: string): Promise<void>;
  rolesOf(id: string): Promise<string[]>;
  login(email: string, password: string): Promise<{ tokens: Session }>;
  issueTokens(id: string): Promise<Session>;
  accessToken(id: string): Promise<string>;
  refresh(token: string): Promise<Session>;
  logout(id: string, token?: string): Promise<void>;
}

export interface MockRequest {
  path: string;
  headers: Record<string, string | string[] | undefined>;
  body: string;
}

export interface Clock {
  /** Stops the time, or moves it on while it stands. Timers are not affected. */
  advance(milliseconds: number): void;
  /**
   * Runs `work` without waiting for the timers that it sets, or with `earlier` for any, and returns
   * the delays of those that fired. It gives up on work that waits for something else.
   */
  skipWaits(work: () => Promise<unknown>, options?: { earlier?: boolean }): Promise<number[]>;
}

/** A generated service in the probe's own process, on an empty database. */
export interface Lab extends Target {
  scope: Scope;
  /** Those that the standard applies to, and that the tests do not skip. */
  operations: OperationView[];
  /** Whether entries such as those of `applies_to.include` select an operation. */
  selects(entries: readonly string[], operation: OperationView): boolean;
  clock: Clock;
  /** Whether the instances share a Redis. */
  hasRedis: boolean;
  /** What the service has written to standard output. */
  output(): string;
  /** The settings that the service starts with. */
  variables(): Record<string, string>;
  /** Starts a new instance on the same database and Redis, with these settings changed. */
  restart(variables?: Record<string, string>): Promise<void>;
  env(): Promise<LabEnv>;
  /** For the first of `among` that can be set up, by default of `operations`. */
  call(among?: readonly OperationView[]): Promise<Call>;
  /** Like `call`, for the first that does succeed. It is not a request that has been sent. */
  workingCall(among: readonly OperationView[]): Promise<Call>;
  /** Calls an account operation. */
  post(
    operation: string,
    body: Fields,
    request?: Partial<LabRequest>,
    options?: SendOptions,
  ): Promise<LabResponse>;
  /** The object that the engine takes a resource's hooks from. */
  hooksOf(resource: string): Record<string, Hook | undefined>;
  /** Whether the overrides forbid calling an operation. */
  skips(operation: string): boolean;
  user(): Promise<Caller>;
  /** The body of a new registration. */
  registration(): Fields & { email: string; password: string };
  /** The headers that authenticate a caller. */
  credentials(caller: Caller): Record<string, string>;
  send(request: LabRequest, options?: SendOptions): Promise<LabResponse>;
  /** Serves on loopback until the probe ends. It responds with JSON, by default `200 {}`. */
  mock(
    respond?: () => [status: number, body: unknown],
  ): Promise<{ url: string; seen: MockRequest[] }>;
}
