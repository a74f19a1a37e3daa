// What the experiment asks of templates/verify/host.ts, which runs one service in its own process.

export type Fields = Record<string, unknown>;

export interface Identity {
  id: string;
  scopes: readonly string[];
}

export interface Input {
  params?: Fields;
  query?: Fields;
  headers?: Fields;
  cookies?: Fields;
  body?: unknown;
}

export interface Request {
  method: string;
  path: string;
  headers?: Record<string, string>;
  body?: string;
}

export interface TestResponse {
  status: number;
  headers: Record<string, string | undefined>;
  cookies: Record<string, string | undefined>;
  text: string;
  body: unknown;
  /** How it departs from openapi.json, if it does. */
  breach?: string;
}

export interface Sending {
  request: Request;
  operation?: string;
  caller?: Identity;
  /** The caller's credentials are spoiled. */
  forged?: boolean;
}

export interface Description {
  skip: string[];
  randomFields: string[];
  /** Those that Express itself matches: the service's own and the hand-written ones. */
  routes: Request[];
}

/** Seed 0 gives the values of the tests' factories. Undefined means that nothing could be made. */
export interface HostApi {
  describe(): Description;
  /** Starts again with an empty database. */
  reset(): void;
  row(resource: string, seed: number): Fields | undefined;
  input(operation: string, params: Fields, seed: number, withBody: boolean): Input | undefined;
  spoiled(operation: string, input: Input): Input | undefined;
  request(operation: string, input: Input): Request | undefined;
  send(sending: Sending): TestResponse;
}

export interface Question {
  method: keyof HostApi;
  values: unknown[];
}

export interface Reply {
  value?: unknown;
  error?: string;
}
