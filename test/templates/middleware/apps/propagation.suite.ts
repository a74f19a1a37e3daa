import http from 'node:http';
import { setImmediate } from 'node:timers/promises';
import v8 from 'node:v8';
import vm from 'node:vm';
import { expect, it } from 'vitest';
import { EXPRESS_VERSIONS, listen, serveApp, type AppOptions } from './support.js';

const TRACEPARENT = '00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01';
const retry = { id: 'retry', config: { base_delay_ms: 1 } };
const breaker = { id: 'circuit_breaker', config: { threshold: 2 } };

/** An app whose every route calls another service, which responds with `statuses` in turn. */
async function calling(standards: object[], statuses: number[] = [], options: AppOptions = {}) {
  const seen: { headers: http.IncomingHttpHeaders; body: string }[] = [];
  const other = await listen(
    http
      .createServer(async (req, res) => {
        const body = Buffer.concat(await req.toArray()).toString();
        seen.push({ headers: req.headers, body });
        const status = statuses.shift() ?? 200;
        if (status > 0) res.writeHead(status).end(`body of ${status}`);
      })
      .listen(0, '127.0.0.1'),
  );
  const app = await serveApp([{ id: 'propagation' }, ...standards], {
    ...options,
    routes: (app, { json, envFor }) =>
      app.get(
        '/',
        json(async (req) => {
          const response = await envFor(req).fetch(other, JSON.parse(req.query.init ?? '{}'));
          return [response.status, await response.text()];
        }),
      ),
  });
  const call = (init: RequestInit = {}, headers?: Record<string, string>) =>
    app.get(`/?init=${encodeURIComponent(JSON.stringify(init))}`, { headers });
  return { call, seen };
}

it.each(EXPRESS_VERSIONS)(
  'passes on the id, trace and deadline on Express %i',
  async (_, express) => {
    const standards = [{ id: 'request_id', config: { header: 'X-Flow' } }, { id: 'timeout' }];
    const { call, seen } = await calling(standards, [], { express });
    const trace = { traceparent: TRACEPARENT, tracestate: 'a=1' };
    await call({}, { 'x-flow': 'one', authorization: 'Bearer secret', cookie: 'a=b', ...trace });
    const { headers } = seen[0]!;
    expect(headers).toMatchObject({ 'x-flow': 'one', ...trace });
    expect(Number(headers['x-timeout-ms'])).toBeGreaterThan(0);
    expect(Number(headers['x-timeout-ms'])).toBeLessThanOrEqual(5000);
    expect([headers.authorization, headers.cookie]).toEqual([undefined, undefined]);
  },
);

it('keeps the headers that the caller sets, and drops a malformed trace or deadline', async () => {
  const { call, seen } = await calling([]);
  await call({ headers: { 'X-Request-ID': 'mine' } }, { traceparent: 'x', 'x-timeout-ms': '-1' });
  expect(seen[0]!.headers['x-request-id']).toBe('mine');
  expect(seen[0]!.headers).not.toHaveProperty('traceparent');
  expect(seen[0]!.headers).not.toHaveProperty('x-timeout-ms');
});

it('lets a caller shorten the timeout, but not lengthen it', async () => {
  const { call, seen } = await calling(
    [{ id: 'timeout', config: { default_ms: 600_000 } }],
    [200, 0],
  );
  await call({}, { 'x-timeout-ms': '999999999' });
  expect(Number(seen[0]!.headers['x-timeout-ms'])).toBeLessThanOrEqual(600_000);
  expect((await call({}, { 'x-timeout-ms': '30' })).code).toBe('service/timeout');
});

it.each([
  [{}, 3, 200],
  [{ method: 'PUT', body: 'same' }, 3, 200],
  [{ method: 'POST', body: 'same', headers: { 'Idempotency-Key': 'k' } }, 3, 200],
  [{ method: 'POST', body: 'same' }, 1, 503],
])('tries %j %i times, and gets %i', async (init: RequestInit, attempts, status) => {
  const { call, seen } = await calling([retry], [503, 502]);
  expect((await call(init)).data).toEqual([status, `body of ${status}`]);
  expect(seen.map(({ body }) => body)).toEqual(Array(attempts).fill(init.body ?? ''));
});

it('returns the last response when the attempts run out, and retries no other status', async () => {
  const { call, seen } = await calling([retry], [503, 503, 504, 500, 404]);
  const results = [await call(), await call(), await call()];
  expect(results.map(({ data }) => data[1])).toEqual(['body of 504', 'body of 500', 'body of 404']);
  expect(seen).toHaveLength(5);
});

it('opens the circuit after server errors, and not after rejections', async () => {
  const { call, seen } = await calling([breaker], [404, 404, 500, 500]);
  for (const status of [404, 404, 500, 500]) expect((await call()).data[0]).toBe(status);
  expect((await call()).code).toBe('service/unavailable');
  expect(seen).toHaveLength(4);
});

it('does not let callers open the circuit with short deadlines', async () => {
  const statuses = [0, 0, 0];
  const { call } = await calling([breaker, { id: 'timeout' }], statuses);
  for (let times = 0; times < 3; times++) {
    expect((await call({}, { 'x-timeout-ms': '60' })).code).toBe('service/timeout');
  }
  statuses.length = 0;
  expect((await call()).data).toEqual([200, 'body of 200']);
});

/** An app that hands out the `Env` of a request which has been responded to. */
async function envAfterResponse(standards: object[]) {
  let env: any;
  const app = await serveApp([{ id: 'propagation' }, ...standards], {
    routes: (app, { json, envFor }) => app.use(json((req) => void (env = envFor(req)))),
  });
  await app.get('/', { headers: { 'x-request-id': 'early' } });
  return env;
}

it('passes on no deadline once the request has been responded to', async () => {
  const env = await envAfterResponse([{ id: 'timeout' }]);
  expect(env.outboundHeaders()).toEqual({ 'x-request-id': 'early' });
});

it("rejects with the reason of the caller's own signal, and opens no circuit for it", async () => {
  const env = await envAfterResponse([breaker, retry]);
  let controller: AbortController | undefined;
  const server = http.createServer((_req, res) =>
    controller ? controller.abort('no') : res.end(),
  );
  const url = await listen(server.listen(0, '127.0.0.1'));
  for (let times = 0; times < 3; times++) {
    controller = new AbortController();
    await expect(env.fetch(url, { signal: controller.signal })).rejects.toBe('no');
  }
  controller = undefined;
  expect((await env.fetch(url)).status).toBe(200);
});

it("stops a body by the caller's signal, also after a garbage collection", async () => {
  const env = await envAfterResponse([]);
  const server = http.createServer((_req, res) => res.write('begun'));
  const url = await listen(server.listen(0, '127.0.0.1'));
  const controller = new AbortController();
  const text = (await env.fetch(url, { signal: controller.signal })).text();
  await setImmediate();
  v8.setFlagsFromString('--expose-gc');
  vm.runInNewContext('gc')();
  await setImmediate();
  controller.abort();
  await expect(text).rejects.toMatchObject({ name: 'AbortError' });
});
