import {
  context,
  propagation,
  ROOT_CONTEXT,
  SpanKind,
  SpanStatusCode,
  trace,
  type Span,
  type Tracer,
} from '@opentelemetry/api';
import type { Request, Response } from 'express';
import type { Middleware } from '../runtime/chain.js';
import type { Interceptor, Platform } from '../runtime/platform.js';
import { contextOf } from '../runtime/request-context.js';
import { ServiceError } from '../runtime/service-error.js';
import { pathOf } from './scope.js';
import { finalStatus } from './common/outcome.js';
import { routeTemplate } from './common/route-template.js';
import { startTracer } from './tracing/provider.js';

export interface TracingOptions {
  service: string;
}

/** Gives a request a span, continuing its `traceparent`, with one inside for each step of work. */
export function tracing({ service }: TracingOptions, platform: Platform): Middleware {
  const tracer = startTracer(service, platform);
  for (const interceptors of Object.values(platform.interceptors)) {
    interceptors.unshift(stepSpans(tracer));
  }

  return (req, res, next) => {
    const parent = propagation.extract(ROOT_CONTEXT, req.headers);
    const attributes = {
      'http.request.method': req.method,
      'url.path': pathOf(req),
      'url.scheme': req.protocol,
    };
    const span = tracer.startSpan(req.method, { kind: SpanKind.SERVER, attributes }, parent);
    const { traceId, spanId } = span.spanContext();
    const request = contextOf(req);
    request.logFields = { ...request.logFields, trace_id: traceId, span_id: spanId };
    res.on('close', () => finish(span, req, res));

    const active = trace.setSpan(parent, span);
    // Whoever waits for the body is called from the connection, outside this request's context.
    context.bind(active, req);
    context.with(active, next);
  };
}

function finish(span: Span, req: Request, res: Response): void {
  const { requestId, errorCode } = contextOf(req);
  const route = routeTemplate(req);
  const status = finalStatus(res);
  if (route) span.updateName(`${req.method} ${route}`);
  span.setAttributes({
    'http.route': route,
    'http.response.status_code': status,
    'request.id': requestId,
    'error.type': errorCode,
  });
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
