import type { Caller } from '../runtime/caller.js';
import { allows, loadAuthorized, loadForWrite } from './access.js';
import { forbidden, unauthenticated } from './common-errors.js';
import type { CoreEnv } from './core-env.js';
import type { Input, Operation, Params } from './operation.js';
import type { Access, Resource } from './resource.js';
import { err, ok, unwrap, type Result } from './result.js';
import { rowsByKey } from './row-context.js';

export interface CustomRules {
  access: Access;
  within?: Resource;
  /** For the parameter of a row's `key`, the name that this path has for it. */
  keyParams?: Readonly<Record<string, string>>;
  /** A write runs in one transaction, with the row that it is `within` locked. */
  writes: boolean;
}

export type CustomOperation<Env extends CoreEnv, Output> = Operation<Env, Output> & {
  /** The access check alone. It locks nothing, so the operation checks again. */
  admits(env: Env, input: Input): Promise<Result<unknown>>;
};

/** Wraps the user's function in the access check and, for a write, a transaction. */
export function customOperation<Env extends CoreEnv, Given, Output>(
  logic: (env: Env, input: Given) => Promise<Result<Output>>,
  { access, within, keyParams = {}, writes }: CustomRules,
): CustomOperation<Env, Output> {
  const proceed = (env: Env, input: object): Promise<Result<Output>> => {
    // The input was decoded by the same contract that the function's type was generated from.
    const given = input as Given;
    if (writes || !env.call.cached) return logic(env, given);
    return env.cached(async () => unwrap(await logic(env, given))).then((value) => ok(value));
  };

  const run = (env: Env, input: Input & { caller?: Caller }): Promise<Result<Output>> => {
    const { caller } = env;
    if (!within) {
      input.caller = caller;
      return allows(access, caller) ? proceed(env, input) : Promise.resolve(rejection(caller));
    }
    const params = renamed(input.params, keyParams);
    const loading = writes
      ? loadForWrite(env, within, access, { params, ifMatch: input.ifMatch })
      : loadAuthorized(env, within, access, params);
    return loading.then((loaded) => {
      if (!loaded.ok) return loaded;
      const { row, parent } = loaded.value;
      return proceed(env, { ...input, caller, row, parents: rowsByKey(parent) });
    });
  };

  const admits = async (env: Env, { params }: Input): Promise<Result<unknown>> => {
    if (within) return loadAuthorized(env, within, access, renamed(params, keyParams));
    return allows(access, env.caller) ? ok() : rejection(env.caller);
  };

  const write: typeof run = (outer, input) => outer.transaction((env) => run(env, input));
  return Object.assign(writes ? write : run, { admits });
}

function rejection(caller: Caller | undefined): Result<never> {
  return err(caller ? forbidden() : unauthenticated());
}

function renamed(params: Params, names: Readonly<Record<string, string>>): Params {
  const moves = Object.entries(names).flatMap(([param, given]) => [
    [given, undefined],
    [param, params[given]],
  ]);
  return moves.length > 0 ? { ...params, ...(Object.fromEntries(moves) as Params) } : params;
}
