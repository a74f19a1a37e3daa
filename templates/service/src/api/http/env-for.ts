import type { Request } from 'express';
import type { Call, CoreEnv } from '../../domain/core/core-env.js';
import { contextOf } from '../../runtime/request-context.js';

/** The `Env` of one request: it knows the caller, the request's id and its deadline. */
export function envFor<Env extends CoreEnv>(env: Env, req: Request): Env {
  return env.forCall(callOf(req));
}

export function callOf(req: Request): Call {
  const { operation, requestId, caller, signal, remember, logFields } = contextOf(req);
  return { operationId: operation?.id, requestId, caller, signal, remember, logFields };
}
