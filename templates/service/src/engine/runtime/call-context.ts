import type { Caller } from './caller.js';

/** The request or job that some work belongs to. Every `Env` is one. */
export interface CallContext {
  readonly requestId: string | undefined;
  readonly caller: Caller | undefined;
  readonly signal: AbortSignal | undefined;
  /** When the request runs out of time, in milliseconds since 1970. */
  readonly deadline: number | undefined;
  /** Read these through each `RequestValue`. */
  readonly values: ReadonlyMap<object, unknown> | undefined;
  /** Calls another system under the timeout, retry and circuit breaker. */
  outbound<Value>(
    name: string,
    work: (signal?: AbortSignal) => Promise<Value>,
    options?: { repeatable?: boolean },
  ): Promise<Value>;
  /** The headers that the standards pass on to another service. */
  outboundHeaders(): Record<string, string>;
}

/**
 * Gives the headers for `env.fetch` to pass on. An undefined one is left out.
 * @example service.outboundHeaders.push((call) => ({ 'X-Tenant': tenant.of(call) }));
 */
export type OutboundHeaders = (call: CallContext) => Record<string, string | undefined>;

/** The outermost standard that gives a header decides its value. */
export function headersFrom(
  sources: readonly OutboundHeaders[],
  call: CallContext,
): Record<string, string> {
  const headers: Record<string, string> = {};
  for (const [name, value] of sources.flatMap((source) => Object.entries(source(call)))) {
    if (value !== undefined) headers[name.toLowerCase()] ??= value;
  }
  return headers;
}
