import type { Request } from 'express';
import type { Call, CoreEnv } from '../resources/core-env.js';
import { contextOf, type OperationOutput } from '../runtime/request-context.js';

/** The `Env` of one request: it knows the caller, the request's id and its deadline. */
export function envFor<Env extends CoreEnv>(env: Env, req: Request): Env {
  return env.forCall(callOf(req));
}

/** `outputOf` extracts the operation's output from the result of a transaction. */
export function callOf(
  req: Request,
  outputOf?: (result: unknown) => OperationOutput | undefined,
): Call {
  const context = contextOf(req);
  const { requestId, caller, signal, cached, logFields, commitWatcher } = context;
  const onCommit: Call['onCommit'] =
    commitWatcher &&
    ((storage, result, hasWritten) =>
      commitWatcher.onCommit(storage, hasWritten, outputOf?.(result)));
  const operationId = context.operation?.id;
  return {
    operationId,
    requestId,
    caller,
    signal,
    cached,
    logFields,
    onCommit,
    context,
    request: req,
  };
}
