import http from 'node:http';
import { json } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { start } from '../../../support/service.js';
import { listen, tokenOf } from '../apps/support.js';
import { buildClubs, register } from './support.js';

const TRACE = '0af7651916cd43dd8448eb211c80319c';
const UNSAMPLED = '1'.repeat(32);
const PARENT = 'b7ad6b7169203331';

it('sends a collector the spans of request, operation and storage, by the time it stops', async () => {
  const received: any[] = [];
  const collector = http.createServer(async (req, res) => {
    const { resourceSpans } = (await json(req)) as any;
    if (req.url === '/v1/traces') received.push(...resourceSpans);
    res.end('{}');
  });
  const OTEL_EXPORTER_OTLP_ENDPOINT = await listen(collector.listen(0, '127.0.0.1'));
  const folder = await buildClubs([{ id: 'tracing' }, { id: 'logging' }, { id: 'auth' }]);
  const service = await start(folder, { OTEL_EXPORTER_OTLP_ENDPOINT });
  try {
    const token = tokenOf({ sub: (await register(service)).id });
    for (const traceparent of [
      `00-${TRACE}-${PARENT}-01`,
      `00-${UNSAMPLED}-${PARENT}-00`,
      'junk',
    ]) {
      const options = { token, headers: { traceparent }, json: { name: 'Chess' } };
      expect((await service.call('POST', '/api/clubs', options)).status).toBe(201);
    }
  } finally {
    await service.stop();
  }

  expect(received[0].resource.attributes).toContainEqual({
    key: 'service.name',
    value: { stringValue: 'clubs' },
  });
  const spans = received.flatMap(({ scopeSpans }) => scopeSpans.flatMap(({ spans }: any) => spans));
  const childrenOf = (id: string) => spans.filter(({ parentSpanId }) => parentSpanId === id);
  expect(childrenOf(PARENT)).toMatchObject([{ name: 'POST /api/clubs', traceId: TRACE }]);
  const [request] = childrenOf(PARENT);
  expect(request.attributes).toContainEqual({
    key: 'http.response.status_code',
    value: { intValue: 201 },
  });
  expect(childrenOf(request.spanId)).toMatchObject([{ name: 'operation create_club' }]);
  const storage = childrenOf(childrenOf(request.spanId)[0].spanId).map(({ name }) => name);
  expect(storage).toContainEqual(expect.stringMatching(/^storage .*insert/));

  expect(service.logLines().filter(({ path }) => path === '/api/clubs')).toMatchObject([
    { trace_id: TRACE, span_id: request.spanId },
    { trace_id: UNSAMPLED },
    { trace_id: expect.stringMatching(/^[\da-f]{32}$/) },
  ]);
});
