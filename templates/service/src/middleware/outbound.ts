import type { Request } from 'express';
import { headersFrom, type CallContext } from '../engine/runtime/call-context.js';
import type { Platform } from '../engine/runtime/platform.js';
import { contextOf } from '../engine/runtime/request-context.js';

let current: Platform | undefined;

export function enableOutbound(_options: object, platform: Platform): void {
  current = platform;
}

/**
 * Calls another system under the timeout, retry and circuit breaker that apply to the request's
 * path. `name` identifies the system, and a call is retried only if `repeatable` (default false).
 */
export function outbound<Value>(
  req: Request,
  name: string,
  work: (signal?: AbortSignal) => Promise<Value>,
  { repeatable = false }: { repeatable?: boolean } = {},
): Promise<Value> {
  if (!current) return work();
  const path = req.baseUrl + req.path;
  const { signal } = contextOf(req);
  return current.run({ kind: 'outbound', name, path, repeatable, signal }, work);
}

/** For a hand-written app, which has no `Env`. */
export function callOf(req: Request): CallContext {
  const { requestId, caller, signal, values } = contextOf(req);
  const call: CallContext = {
    requestId,
    caller,
    signal,
    values,
    // It ends with the response.
    get deadline() {
      return contextOf(req).deadline;
    },
    outbound: (name, work, options) => outbound(req, name, work, options),
    outboundHeaders: () => headersFrom(current?.outboundHeaders ?? [], call),
  };
  return call;
}
