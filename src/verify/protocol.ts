// The RPC between `verify` and templates/verify/host.ts, which runs one service in its own process.
import type { CallerKind } from '../model/oracle/callers.js';
import type { Outcome } from '../model/oracle/rules.js';
import type { RoleChange } from '../model/oracle/table.js';
import type { AppliedStandard } from '../standards/standard.js';
import type { ServiceView } from '../standards/view.js';

export type Fields = Record<string, unknown>;

export interface Identity {
  id: string;
  scopes: readonly string[];
  claims?: Fields;
}

export interface Input {
  params?: Fields;
  query?: Fields;
  headers?: Fields;
  cookies?: Fields;
  body?: unknown;
}

export interface HttpRequest {
  method: string;
  path: string;
  headers?: Record<string, string>;
  body?: string;
  /** The headers of `ServiceInfo` to leave out. */
  omit?: string[];
}

export interface HttpResponse {
  status: number;
  headers: Record<string, string | undefined>;
  cookies: Record<string, string | undefined>;
  text: string;
  body: unknown;
  /** The code and details of an error, read from its format. */
  error?: { code?: unknown };
  /** How it fails to match openapi.json, if it does. */
  contractError?: string;
}

export interface SendOptions {
  request: HttpRequest;
  operation?: string;
  caller?: Identity;
  /** Sends invalid credentials for the caller. */
  forged?: boolean;
}

export interface ServiceInfo {
  skip: string[];
  randomFields: string[];
  /** The operations that `overrides.arrange` sets up. */
  arranged: string[];
  /** The operations that run a hook or a function of the user's. */
  withUserCode: string[];
  /** Whether middleware of the user's may change or reject any request. */
  hasMiddleware: boolean;
  /** The names of each resource's hooks. */
  hooks: Record<string, string[]>;
  /** Those of every token, unless its caller has others. */
  claims: Fields;
  variables: Record<string, string>;
  hasRedis: boolean;
  /** What every request needs to get past the organisation's standards. */
  headers: Record<string, string>;
  /** The routes registered with Express: the system routes and the hand-written ones. */
  routes: HttpRequest[];
}

/** Every row of some tables, hidden ones too. */
export type Tables = Record<string, Fields[]>;

export interface Cell {
  operation: string;
  resource?: string;
  caller: CallerKind;
  member?: RoleChange;
  expected: Outcome;
}

export interface CellResult {
  /** `unproven`: the user's code turned away a caller whom the specs admit. */
  outcome: Outcome | 'unproven' | 'untried' | 'error';
  /** The request and its response, or why there were none. */
  detail: string;
}

/** One scripted probe, and what it may know, as data that can be sent to another process. */
export interface ProbeJob {
  /** The URL of the module that runs it. */
  runner: string;
  /** Absent for a probe of the engine. */
  standard?: string;
  name: string;
  view: Omit<ServiceView, 'standards'>;
  standards: ({ id: string } & Omit<AppliedStandard, 'standard'>)[];
  paths: string[];
  unknownPath?: string;
}

export interface ProbeVerdict {
  status: 'passed' | 'failed' | 'not_tried';
  /** Why it failed, or was not tried. */
  reason?: string;
}

/** Seed 0 uses the test factories' values. Undefined means that no value could be generated. */
export interface HostApi {
  describe(operations: string[]): ServiceInfo;
  /** Restarts the service with an empty database. */
  reset(): void;
  row(resource: string, seed: number): Fields | undefined;
  input(operation: string, params: Fields, seed: number, withBody: boolean): Input | undefined;
  invalidInput(operation: string, valid: Input): Input | undefined;
  request(operation: string, input: Input): HttpRequest | undefined;
  send(options: SendOptions): HttpResponse;
  /** These two use `env.accounts`, and return an id and a token. */
  createAccount(body: Fields): string | undefined;
  resetToken(id: string): string | undefined;
  /** Stores a row that no route creates. */
  insertRow(
    resource: string,
    values: Fields,
    by: Identity,
    parent?: { resource: string; id: string },
  ): Fields | undefined;
  /** Sets an operation up as the generated tests do, with `overrides.arrange`. */
  arrangedCall(operation: string): { input: Input; by: Identity } | undefined;
  tables(names: string[]): Tables;
  cells(cells: Cell[]): CellResult[];
  /** Starts from an empty database. It moves the clock, so no comparison may follow it. */
  probe(job: ProbeJob): ProbeVerdict;
}

export interface RpcCall {
  method: string;
  args: unknown[];
}

export interface RpcResult {
  value?: unknown;
  error?: string;
}
