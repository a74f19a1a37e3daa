import { beforeAll, describe, expect, it } from 'vitest';
import { builtProject, SERVICE } from '../../../support/build.js';
import { start } from '../../../support/service.js';
import { tokenOf } from '../apps/support.js';
import { mockIngest, otlpSpans, sentryItems } from './support.js';

const API = `
version: "1.0"
service: { name: shop, prefix: /api }
resources:
  Item: { path: /items, fields: { name: { type: string } } }
operations:
  crash: { route: "POST /crash/{n}" }
  stall: { route: POST /stall }
`;

const SENTRY = `
import * as Sentry from '@sentry/node';

const integrations = process.env.JOIN ? [Sentry.openTelemetryIntegration()] : [];
Sentry.init({ ...JSON.parse(process.env.OPTIONS), integrations });
`;

/** With no resource detector, so nothing asks a cloud where it runs. */
const OTEL = `
import { register } from 'node:module';
import { context, propagation, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { W3CTraceContextPropagator } from '@opentelemetry/core';
import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-http';
import { registerInstrumentations } from '@opentelemetry/instrumentation';
import { ExpressInstrumentation } from '@opentelemetry/instrumentation-express';
import { HttpInstrumentation } from '@opentelemetry/instrumentation-http';
import { BatchSpanProcessor, TracerProvider } from '@opentelemetry/sdk-trace';

register('@opentelemetry/instrumentation/hook.mjs', import.meta.url, {
  data: { include: ['express', 'http', 'node:http'] },
});
const spanProcessors = [new BatchSpanProcessor({ exporter: new OTLPTraceExporter() })];
trace.setGlobalTracerProvider(new TracerProvider({ spanProcessors }));
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
propagation.setGlobalPropagator(new W3CTraceContextPropagator());
const express = process.env.HTTP_ONLY ? [] : [new ExpressInstrumentation()];
registerInstrumentations({ instrumentations: [new HttpInstrumentation(), ...express] });
`;

const CUSTOM = {
  'operations/crash.ts': `export const crash = async () => { throw new Error('operation broke'); };`,
  'operations/stall.ts': 'export const stall = () => new Promise(() => {});',
  'routes.ts': `import { ServiceError } from '../domain/index.js';

export function registerRoutes(app) {
  app.get('/own/:kind', (req) => {
    throw req.params.kind === 'gone' ? new ServiceError({ code: 'resource/not_found' }) : new Error('route broke');
  });
}
`,
};

const MISSING = '/api/items/00000000-0000-4000-8000-000000000000';

/** Each with its status, its route, and the message of the error to report. */
const REQUESTS = [
  ['GET', '/api/items', 200, '/api/items'],
  ['GET', MISSING, 404, '/api/items/:item_id'],
  ['DELETE', MISSING, 401, '/api/items/:item_id'],
  ['POST', '/api/items', 422, '/api/items'],
  ['POST', '/api/crash/1', 500, '/api/crash/:n', 'operation broke'],
  ['POST', '/api/stall', 504, '/api/stall', 'service/timeout'],
  ['GET', '/own/gone', 404, '/own/:kind'],
  ['GET', '/own/broken', 500, '/own/:kind', 'route broke'],
  ['GET', '/health', 200, '/health'],
] as const;

const CALLERS_TRACES = [...'12345'].map((digit) => digit.repeat(32));
const SERVER = 2;

describe.each([false, true])('with the tracing standard: %s', (hasTracing) => {
  let folder: string;

  beforeAll(async () => {
    const timeout = {
      id: 'timeout',
      config: { default_ms: 50 },
      applies_to: { include: ['stall'] },
    };
    const standards = ['request_id', 'logging', 'auth', 'validation', timeout];
    const project = await builtProject({
      standards: hasTracing ? ['tracing', ...standards] : standards,
      api: API,
      custom: CUSTOM,
    });
    project.write(`${SERVICE}/sentry.mjs`, SENTRY);
    project.write(`${SERVICE}/otel.mjs`, OTEL);
    folder = project.service();
  });

  /**
   * Sends each request, the first ones in the traces `sent`, and stops the service. Returns what it
   * uploaded, and each request with the trace of its log line.
   */
  async function run(agent: string, variables: Record<string, string> = {}, sent: string[] = []) {
    const { host, uploads, close } = await mockIngest();
    const service = await start(folder, {
      NODE_OPTIONS: `--import ./${agent}.mjs`,
      SENTRY_DSN: `http://key@${host}/1`,
      OTEL_EXPORTER_OTLP_ENDPOINT: `http://${host}`,
      ...variables,
    });
    try {
      for (const [index, [method, path, status]] of REQUESTS.entries()) {
        const token = status === 401 ? undefined : tokenOf();
        const json = status === 422 ? { name: 1 } : undefined;
        const headers = { traceparent: `00-${sent[index]}-b7ad6b7169203331-01` };
        expect((await service.call(method, path, { token, json, headers })).status).toBe(status);
      }
    } finally {
      await service.stop();
      close();
    }
    const logged = (message: string) =>
      service
        .logLines()
        .filter(({ msg }) => msg === message)
        .map(({ trace_id }) => trace_id);
    const traces = logged('request');
    expect(new Set(traces).size).toBe(REQUESTS.length);
    expect(traces.slice(0, sent.length)).toEqual(sent);
    expect(logged('request failed')).toEqual([traces[4], traces[7]]);
    expect(service.output).not.toContain('"warn"');
    const requests = REQUESTS.map(([method, path, status, route, error], index) => {
      return { name: `${method} ${route}`, path, status, route, error, trace: traces[index] };
    });
    return { uploads, requests };
  }

  it.each([
    { tracesSampleRate: 1 },
    ...(hasTracing ? [{ tracesSampleRate: 1, enableOpenTelemetrySetup: true }] : [{}]),
  ])('Sentry with %j gets each 5xx and route, in the trace of the log', async (options) => {
    const { uploads, requests } = await run('sentry', { OPTIONS: JSON.stringify(options) });

    const events = sentryItems(uploads, 'event').map(({ exception, contexts }) => ({
      error: exception.values[0].value,
      trace: contexts.trace.trace_id,
    }));
    const failed = requests.filter(({ error }) => error);
    expect(events).toHaveLength(failed.length);
    for (const { error, trace } of failed) expect(events).toContainEqual({ error, trace });

    const spans = sentryItems(uploads, 'span').flatMap(({ items }) => items);
    for (const { name, route, trace } of 'tracesSampleRate' in options ? requests : []) {
      expect(spans.filter((span) => span.trace_id === trace && span.is_segment)).toMatchObject([
        { name, attributes: { 'http.route': { value: route } } },
      ]);
    }
    const collected = otlpSpans(uploads).filter(({ kind }) => kind === SERVER);
    const hasOwnSdk = hasTracing && !('enableOpenTelemetrySetup' in options);
    expect(collected.map(({ traceId }) => traceId)).toEqual(
      hasOwnSdk ? requests.map(({ trace }) => trace) : [],
    );
  });

  it("OpenTelemetry's instrumentation gets each 5xx and route, in the trace of the log", async () => {
    const { uploads, requests } = await run('otel', {}, CALLERS_TRACES);
    const spans = otlpSpans(uploads);
    expect(new Set(spans.map(({ traceId }) => traceId)).size).toBe(requests.length);

    for (const { name, path, status, route, error, trace } of requests) {
      const inTrace = spans.filter(({ traceId }) => traceId === trace);
      expect(inTrace.filter(({ kind }) => kind === SERVER)).toMatchObject([
        { name, attributes: { 'http.route': route }, status: { code: status >= 500 ? 2 : 0 } },
      ]);
      // As in any Express app, the span of a hand-written route records whatever it throws.
      if (path === '/own/gone') continue;
      const messages = inTrace
        .flatMap(({ events }) => events)
        .flatMap(({ attributes }) => attributes)
        .filter(({ key }) => key === 'exception.message')
        .map(({ value }) => value.stringValue);
      expect([...new Set(messages)]).toEqual(error ? [error] : []);
    }
    const steps = spans.filter(({ name }) => name === 'operation list_items');
    expect(steps.map(({ traceId }) => traceId)).toEqual(hasTracing ? [requests[0]!.trace] : []);
  });

  it.runIf(hasTracing)("continues a caller's trace beside Sentry, which can join it", async () => {
    const { uploads, requests } = await run('sentry', { OPTIONS: '{}', JOIN: '1' }, CALLERS_TRACES);
    const collected = otlpSpans(uploads).filter(({ kind }) => kind === SERVER);
    expect(collected.map(({ traceId }) => traceId)).toEqual(requests.map(({ trace }) => trace));
    expect(sentryItems(uploads, 'event').map(({ contexts }) => contexts.trace.trace_id)).toContain(
      CALLERS_TRACES[4],
    );
  });

  it.runIf(hasTracing)('names the spans of an agent that instruments only http', async () => {
    const { uploads } = await run('otel', { HTTP_ONLY: '1' });
    expect(otlpSpans(uploads).filter(({ kind }) => kind === SERVER)[1]).toMatchObject({
      name: 'GET /api/items/{item_id}',
      attributes: { 'request.id': expect.any(String), 'error.type': 'resource/not_found' },
    });
  });
});
