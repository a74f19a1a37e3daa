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
  /** Of a body that can have several. */
  mediaType?: string;
  /** For the PUT or PATCH of a row: the body as whole fields, given the stored row. It may throw. */
  bodyFor?: (row: Params) => Params;
}

export type Operation<
  Env extends CoreEnv,
  Output,
  Given extends Input<unknown, unknown> = Input,
> = (env: Env, input: Given) => Promise<Result<Output>>;
