import { context, propagation, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import type { Context, Span, Tracer } from '@opentelemetry/api';
import { getRPCMetadata } from '@opentelemetry/core';
import type { Request, Response } from 'express';
import { finalStatus } from '../engine/pipeline/outcome.js';
import { routeTemplate } from '../engine/pipeline/route-template.js';
import { pathOf } from '../engine/pipeline/scope.js';
import { agentSpan, logTraceIds, sentryTraceId } from '../engine/runtime/agents.js';
import type { Middleware } from '../engine/runtime/chain.js';
import type { Interceptor, Platform } from '../engine/runtime/platform.js';
import { contextOf } from '../engine/runtime/request-context.js';
import { ServiceError } from '../engine/runtime/service-error.js';
import { NEW_TRACE_ID, startTracer } from './tracing/provider.js';

export interface TracingOptions {
  service: string;
}

/**
 * Starts a span for each request, continuing its `traceparent`, with a child span for each step. If
 * an agent has started the request's span already, the steps become children of that one.
 */
export function tracing({ service }: TracingOptions, platform: Platform): Middleware {
  const tracer = startTracer(service, platform);
  for (const interceptors of Object.values(platform.interceptors)) {
    interceptors.unshift(stepSpans(tracer));
  }
  platform.outboundHeaders.push(() => {
    const headers = {};
    propagation.inject(context.active(), headers);
    return headers;
  });

  return (req, res, next) => {
    const existing = agentSpan() as Span | undefined;
    if (existing) {
      addTo(existing, req, res);
      return next();
    }
    const parent = propagation.extract(context.active(), req.headers);
    const span = startRequestSpan(tracer, req, parent);
    logTraceIds(req, span.spanContext());
    res.on('close', () => finish(span, req, res));

    const active = trace.setSpan(parent, span);
    // Listeners for the body are called from the socket, outside this request's context.
    context.bind(active, req);
    context.with(active, next);
  };
}

/** A new trace takes the id that Sentry has given the request, so that one id finds both. */
function startRequestSpan(tracer: Tracer, req: Request, parent: Context): Span {
  const attributes = {
    'http.request.method': req.method,
    'url.path': pathOf(req),
    'url.scheme': req.protocol,
  };
  return context.with(parent.setValue(NEW_TRACE_ID, sentryTraceId()), () =>
    tracer.startSpan(req.method, { kind: SpanKind.SERVER, attributes }),
  );
}

/** Adds the route and request id to an agent's span, before the agent's listener ends it. */
function addTo(span: Span, req: Request, res: Response): void {
  const http = getRPCMetadata(context.active());
  res.prependListener('close', () => {
    if (http) http.route ??= routeTemplate(req);
    describe(span, req);
  });
}

function describe(span: Span, req: Request): void {
  const { requestId, errorCode } = contextOf(req);
  span.setAttributes({ 'request.id': requestId, 'error.type': errorCode });
}

function finish(span: Span, req: Request, res: Response): void {
  const route = routeTemplate(req);
  const status = finalStatus(res);
  if (route) span.updateName(`${req.method} ${route}`);
  span.setAttributes({ 'http.route': route, 'http.response.status_code': status });
  describe(span, req);
  if (status >= 500) span.setStatus({ code: SpanStatusCode.ERROR });
  span.end();
}

function stepSpans(tracer: Tracer): Interceptor {
  return (step, proceed) => {
    // Work outside a traced request would make a trace of each query.
    if (!trace.getActiveSpan()) return proceed();
    const kind = step.kind === 'operation' ? SpanKind.INTERNAL : SpanKind.CLIENT;
    return tracer.startActiveSpan(`${step.kind} ${step.name}`, { kind }, async (span) => {
      try {
        return await proceed();
      } catch (error) {
        // A message may quote stored values, so only the kind of error is exported.
        const type = error instanceof ServiceError ? error.error.code : (error as Error)?.name;
        span.setAttribute('error.type', type ?? '_OTHER').setStatus({ code: SpanStatusCode.ERROR });
        throw error;
      } finally {
        span.end();
      }
    });
  };
}
