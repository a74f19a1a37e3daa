// The RPC between `verify` and templates/verify/host.ts, which runs one service in its own process.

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
  /** What every request needs to get past the organisation's standards. */
  headers: Record<string, string>;
  /** The routes registered with Express: the system routes and the hand-written ones. */
  routes: HttpRequest[];
}

/** Seed 0 uses the test factories' values. Undefined means that no value could be generated. */
export interface HostApi {
  describe(): ServiceInfo;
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
}

export interface RpcCall {
  method: keyof HostApi;
  args: unknown[];
}

export interface RpcResult {
  value?: unknown;
  error?: string;
}
