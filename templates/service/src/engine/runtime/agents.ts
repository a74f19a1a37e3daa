// An agent, such as Sentry or OpenTelemetry's SDK, is loaded ahead of the service. Both keep their
// state in a global, which the service reads so that it depends on neither.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Request } from 'express';
import type { Middleware } from './chain.js';
import { contextOf } from './request-context.js';

/** The event that an app emits, with `req` and `res`, once a standard has sent an error. */
export const REJECTED = 'request rejected';

const OTEL_API = Symbol.for('opentelemetry.js.api.1');
const OTEL_SPAN = Symbol.for('OpenTelemetry Context Key SPAN');
/** The context key of the request's span. The active span may be that of an Express layer. */
const OTEL_REQUEST = Symbol.for('OpenTelemetry SDK Context Key RPC_METADATA');
const FLUSH_TIMEOUT_MS = 2000;

interface OtelSpan {
  spanContext(): { traceId: string; spanId: string; isRemote?: boolean };
}

interface OtelGlobals {
  context?: { active(): { getValue(key: symbol): unknown } };
  trace?: { getDelegate?(): { forceFlush?(): Promise<unknown> } };
  propagation?: object;
  diag?: object;
}

interface SentryScope {
  getPropagationContext(): { traceId: string };
  getClient(): { flush(): PromiseLike<unknown> } | undefined;
}

interface Globals {
  [OTEL_API]?: OtelGlobals;
  __SENTRY__?: { version: string } & Record<string, { acs?: { getCurrentScope(): SentryScope } }>;
}

/** What has been registered with OpenTelemetry's API so far. */
export function otelGlobals(): OtelGlobals {
  return (globalThis as Globals)[OTEL_API] ?? {};
}

function sentryScope(): SentryScope | undefined {
  const sentry = (globalThis as Globals).__SENTRY__;
  return sentry?.[sentry.version]?.acs?.getCurrentScope();
}

/** Sentry has its own traces, unless it is configured to set up OpenTelemetry. */
export function sentryTraceId(): string | undefined {
  return sentryScope()?.getPropagationContext().traceId;
}

/** The span that an agent has started for the current request. */
export function agentSpan(): OtelSpan | undefined {
  const context = otelGlobals().context?.active();
  const request = context?.getValue(OTEL_REQUEST) as { span: OtelSpan } | undefined;
  const span = request?.span ?? (context?.getValue(OTEL_SPAN) as OtelSpan | undefined);
  // Sentry makes the caller's span the active one, and starts none.
  return span?.spanContext().isRemote ? undefined : span;
}

/** Middleware that puts an agent's trace in each request's log lines. None if there is no agent. */
export function agentLogFields(): Middleware[] {
  if (!otelGlobals().context && !sentryScope()) return [];
  const addTrace: Middleware = (req, _res, next) => {
    const { traceId = sentryTraceId(), spanId } = agentSpan()?.spanContext() ?? {};
    logTraceIds(req, { traceId, spanId });
    next();
  };
  return [addTrace];
}

/** Adds the ids to the request's log lines. An all-zero id means that there is no trace. */
export function logTraceIds(req: Request, ids: { traceId?: string; spanId?: string }): void {
  if (!ids.traceId || !/[^0]/.test(ids.traceId)) return;
  const context = contextOf(req);
  context.logFields = { ...context.logFields, trace_id: ids.traceId, span_id: ids.spanId };
}

/** Flushes the agents' buffers, since the process exits as soon as the service has stopped. */
export function flushAgents(): Promise<unknown> {
  const flushed = Promise.allSettled([
    otelGlobals().trace?.getDelegate?.().forceFlush?.(),
    sentryScope()?.getClient()?.flush(),
  ]);
  return Promise.race([flushed, sleep(FLUSH_TIMEOUT_MS, undefined, { ref: false })]);
}
