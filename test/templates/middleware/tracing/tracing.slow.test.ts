import { beforeAll, expect, it } from 'vitest';
import { builtProject, SERVICE } from '../../../support/build.js';
import { start } from '../../../support/service.js';
import { mockIngest, otlpSpans } from './support.js';

const TRACE = '0af7651916cd43dd8448eb211c80319c';
const CALLER = { traceparent: `00-${TRACE}-b7ad6b7169203331-01`, baggage: 'tenant=acme' };

const ROUTES = `import { context, propagation } from '@opentelemetry/api';

export function registerRoutes(app) {
  app.get('/onward', (_req, res) => {
    const headers = {};
    propagation.inject(context.active(), headers);
    res.json(headers);
  });
}
`;

let folder: string;

beforeAll(async () => {
  const standards = ['tracing', 'logging', 'secrets'];
  const project = await builtProject({ standards, custom: { 'routes.ts': ROUTES } });
  project.write(`${SERVICE}/headers`, 'x-key=secret\n');
  folder = project.service();
});

/** Sends a request with a trace and one without. `onward` is what each would pass on. */
async function run(variables: Record<string, string>, status?: number) {
  const { host, uploads, close } = await mockIngest(status);
  const service = await start(folder, {
    OTEL_EXPORTER_OTLP_ENDPOINT: `http://${host}`,
    ...variables,
  });
  const onward = [];
  try {
    for (const headers of [CALLER, {}]) {
      onward.push((await service.call('GET', '/onward', { headers })).data);
    }
  } finally {
    await service.stop();
    close();
  }
  const lines = service.logLines();
  return {
    uploads,
    onward,
    traces: lines.filter(({ msg }) => msg === 'request').map(({ trace_id }) => trace_id),
    warnings: lines.filter(({ level }) => level === 'warn').map(({ msg }) => msg),
  };
}

it("records nothing with OTEL_SDK_DISABLED, but passes the caller's trace on", async () => {
  expect(await run({ OTEL_SDK_DISABLED: 'TRUE' })).toEqual({
    uploads: [],
    onward: [CALLER, {}],
    traces: [TRACE, undefined],
    warnings: [],
  });
});

it('passes baggage on, limits attributes, and takes headers from a secret', async () => {
  const { uploads, onward, warnings } = await run({
    OTEL_ATTRIBUTE_VALUE_LENGTH_LIMIT: '3',
    OTEL_EXPORTER_OTLP_HEADERS: 'file://headers',
  });
  expect(onward[0]).toEqual({ ...CALLER, traceparent: expect.stringContaining(TRACE) });
  expect(otlpSpans(uploads).map(({ attributes }) => attributes['url.path'])).toEqual([
    '/on',
    '/on',
  ]);
  expect(uploads[0]!.headers['x-key']).toBe('secret');
  expect(warnings).toEqual([]);
});

it("logs a bad setting, the SDK's own warning and a collector's 401, once each", async () => {
  const { uploads, warnings } = await run(
    {
      OTEL_SDK_DISABLED: '1',
      OTEL_EXPORTER_OTLP_CERTIFICATE: 'missing.pem',
      OTEL_BSP_MAX_EXPORT_BATCH_SIZE: '1',
    },
    401,
  );
  expect(uploads).toHaveLength(2);
  expect(warnings).toEqual([
    'OTEL_SDK_DISABLED=1 is ignored: use one of true, false',
    expect.stringMatching(/^OpenTelemetry: .*certificate/),
    expect.stringContaining('the collector responded with 401'),
  ]);
});
