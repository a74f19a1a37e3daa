import type { CoreEnv } from './core-env.js';
import type { Result } from './result.js';

export type Params = Readonly<Record<string, unknown>>;

/** A request's values, decoded and with their defaults. */
export interface Input<Body = unknown, Query = Params> {
  params: Params;
  query: Query;
  headers: Params;
  cookies: Params;
  body: Body;
  /** Set if the operation accepts several media types. */
  mediaType?: string;
  /** For an operation with `raw_body`. */
  rawBody?: Buffer;
  /** The `If-Match` header of a write to a row. */
  ifMatch?: string;
  /** For PUT and PATCH: turns the body into whole field values, given the stored row. May throw. */
  bodyFor?: (row: Params) => Params;
}

export type Operation<
  Env extends CoreEnv,
  Output,
  Given extends Input<unknown, unknown> = Input,
> = (env: Env, input: Given) => Promise<Result<Output>>;
