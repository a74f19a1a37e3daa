import { once } from 'node:events';
import http from 'node:http';
import { gunzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { builtProject, SERVICE } from '../../../support/build.js';
import type { Project } from '../../../support/project.js';
import { launch, start, type RunningService } from '../../../support/service.js';
import { User } from '../../../support/users.js';
import { runSuite } from '../../../verify/support.js';

const API = `
version: "1.0"
service: { name: shop, prefix: /api }
resources:
  Item: { path: /items, fields: { name: { type: string } } }
operations:
  crash: { route: POST /crash }
`;

const ROUTES = `import http from 'node:http';
import express from 'express';

export function registerRoutes(app) {
  app.get('/own/stock', (req, res) => {
    const methods = ['getHeader', 'setHeader', 'removeHeader', 'writeHead', '_storeHeader'];
    res.json({
      classes: req.constructor === http.IncomingMessage && res.constructor === http.ServerResponse,
      prototypes:
        Object.getPrototypeOf(app.request) === express.request &&
        Object.getPrototypeOf(app.response) === express.response,
      headerMethods: methods.every((name) => app.response[name] === http.ServerResponse.prototype[name]),
      json: res.json === express.response.json,
      router: app.router.handle === express.Router.prototype.handle,
    });
  });
  app.get('/own/headers', (_req, res) => {
    res.append('X-Frame-Options', 'DENY').removeHeader('Referrer-Policy');
    res.json({ id: res.get('X-Request-ID'), limit: res.getHeader('ratelimit-limit') });
  });
  app.get('/own/text', (_req, res) => { res.type('text').send('plain'); });
  app.get('/own/redirect', (_req, res) => res.redirect('/own/text'));
  app.get('/own/crash', () => { throw new Error('broke'); });
  app.use('/sub', express().get('/', (_req, res) => { res.json('sub-app'); }));
}
`;

/**
 * Preloaded. It logs what each header method returns at each point where an agent can look, and
 * changes the response as the request's X-Change header asks.
 */
const AGENT = `import { subscribe } from 'node:diagnostics_channel';
import { registerInstrumentations } from '@opentelemetry/instrumentation';
import { HttpInstrumentation } from '@opentelemetry/instrumentation-http';
import { createRequire } from 'node:module';

function report(at, res) {
  const names = res.getHeaderNames();
  const seen = {
    getHeaders: res.getHeaders(),
    getHeader: Object.fromEntries(names.map((name) => [name, res.getHeader(name.toUpperCase())])),
    has: [...names, 'x-absent'].filter((name) => res.hasHeader(name)).sort(),
    raw: res.getRawHeaderNames().sort(),
    get: res.get?.('X-Request-ID'),
  };
  console.log(JSON.stringify({ at, id: res.req.headers['x-request-id'], seen }));
}

const CHANGES = {
  set: (res) => res.setHeader('X-FRAME-OPTIONS', 'DENY'),
  append: (res) => res.append('X-Request-ID', 'two').appendHeader('RateLimit-Limit', '7'),
  appendHeader: (res) => res.appendHeader('x-frame-options', 'DENY'),
  remove: (res) => res.removeHeader('Content-Security-Policy'),
  other: (res) => res.setHeader('X-Other', 'a: b'),
  writeHead(res) {
    const { writeHead } = res;
    res.writeHead = (status) => writeHead.call(res, status, { 'x-frame-options': 'DENY' });
  },
};

const servers = new WeakSet();
subscribe('http.server.request.start', ({ server, request, response }) => {
  if (request.headers['x-change'] === 'early') response.setHeader('X-Frame-Options', 'DENY');
  if (servers.has(server)) return;
  servers.add(server);
  server.on('request', (req, res) => {
    res.on('finish', () => report('finish', res));
    CHANGES[req.headers['x-change']]?.(res);
    report('request', res);
  });
});
subscribe('http.server.response.finish', ({ response }) => report('channel', response));

const applyCustomAttributesOnSpan = (_span, _req, res) => report('otel', res);
registerInstrumentations({
  instrumentations: [new HttpInstrumentation({ applyCustomAttributesOnSpan })],
});
createRequire(import.meta.url)('http');
`;

const LEAN = [
  'security_headers',
  'auth',
  {
    id: 'rate_limit',
    config: {
      rules: [
        { limit: 500, window_s: 3600 },
        { operations: ['crash'], limit: 1, window_s: 3600 },
      ],
    },
  },
  'validation',
];
/** These wrap the response's methods, which sends it down other branches. */
const WRAPPING = [...LEAN, 'cors', 'compression', 'idempotency', 'cache', 'timeout'];

type Case = [method: string, path: string, headers?: Record<string, string>, body?: string];

const ORIGIN = 'https://app.example.com';
const ITEM = JSON.stringify({ name: 'é'.repeat(600) });
const CHANGES = ['set', 'append', 'appendHeader', 'remove', 'other', 'writeHead', 'early'];

/** `{id}` is the row that the first request creates. */
const CASES: Case[] = [
  ['POST', '/api/items', {}, ITEM],
  ['GET', '/api/items/{id}'],
  ['GET', '/api/items/{id}', { 'accept-encoding': 'gzip', origin: ORIGIN }],
  ['GET', '/api/items/{id}', { 'if-none-match': '*' }],
  ['HEAD', '/api/items/{id}'],
  ['GET', '/api/items/?limit=1'],
  ...CHANGES.map((change): Case => ['GET', '/api/items/{id}', { 'x-change': change }]),
  ['PATCH', '/api/items/{id}', { 'idempotency-key': 'k' }, '{"name":"b"}'],
  ['PATCH', '/api/items/{id}', { 'idempotency-key': 'k' }, '{"name":"b"}'],
  ['DELETE', '/api/items/{id}'],
  ['GET', '/api/items/{id}', { 'accept-language': 'ja' }],
  ['GET', '/api/items', { authorization: 'Bearer bad' }],
  ['GET', '/api/items/%E0'],
  ['POST', '/api/items', {}, '{"name":1}'],
  ['POST', '/api/items', {}, '{'],
  ['POST', '/api/items', { 'content-type': 'text/plain' }, 'text'],
  ['POST', '/api/items', {}, JSON.stringify('x'.repeat(1_100_000))],
  ['PUT', '/api/items'],
  ['OPTIONS', '/api/items', { origin: ORIGIN, 'access-control-request-method': 'POST' }],
  ['POST', '/api/crash'],
  ['POST', '/api/crash'],
  ...['/nowhere', '/health', '/livez', '/readyz', '/openapi.json', '/docs', '/sub'].map(
    (path): Case => ['GET', path],
  ),
  ...['headers', 'text', 'redirect', 'crash'].map((name): Case => ['GET', `/own/${name}`]),
];

interface Wire {
  status: number;
  headers: [name: string, value: string][];
  body: string;
}

/** Sends each case with its index as the request id. */
async function sendAll(service: RunningService, token: string): Promise<Wire[]> {
  const responses: Wire[] = [];
  for (const [index, [method, path, extra, body]] of CASES.entries()) {
    const id = responses[0] ? JSON.parse(responses[0].body).data.id : '';
    const headers = {
      authorization: `Bearer ${token}`,
      'x-request-id': `case-${index}`,
      ...(body && { 'content-type': 'application/json' }),
      ...extra,
    };
    const url = service.origin + path.replace('{id}', id);
    const [res] = await once(http.request(url, { method, headers }).end(body), 'response');
    const bytes = Buffer.concat(await res.toArray());
    const raw: string[] = res.rawHeaders;
    responses.push({
      status: res.statusCode,
      headers: raw.flatMap((name, at): Wire['headers'] => (at % 2 ? [] : [[name, raw[at + 1]!]])),
      body: (res.headers['content-encoding'] ? gunzipSync(bytes) : bytes).toString(),
    });
  }
  return responses;
}

/** Masks what differs between any two runs: row ids and times. */
function masked(text: string): string {
  return text
    .replace(/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, 'ID')
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z|\w{3}, \d\d \w{3} \d{4} [\d:]+ GMT/g, 'TIME')
    .replace(/^(ETag: )"[\w-]{24}"/, '$1VERSION')
    .replace(/(;t=|^RateLimit-Reset: |^Retry-After: )\d+/, '$1SECONDS');
}

function comparable({ status, headers, body }: Wire, index: number): object {
  const lines = headers.map(([name, value]) => masked(`${name}: ${value}`)).sort();
  return { request: CASES[index]!.slice(0, 3), status, lines, body: masked(body) };
}

/** The headers that were set, as opposed to those that Node adds while it sends. */
function setHeaders({ headers }: Wire): Record<string, string[]> {
  const byName: Record<string, string[]> = {};
  for (const [name, value] of headers) {
    if (/^(date|connection|keep-alive|transfer-encoding)$/i.test(name)) continue;
    (byName[name] ??= []).push(value);
  }
  return byName;
}

const asLists = (headers: object) =>
  Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [
      name.toLowerCase(),
      [value].flat().map(String),
    ]),
  );

describe.each([
  ['lean standards', LEAN],
  ['standards that wrap the response', WRAPPING],
])('with %s', (_name, standards) => {
  const runs = {} as Record<'on' | 'off', { service: RunningService; responses: Wire[] }>;
  let project: Project;
  let token: string;

  beforeAll(async () => {
    const crash = `export const crash = async () => { throw new Error('broke'); };`;
    const custom = { 'routes.ts': ROUTES, 'operations/crash.ts': crash };
    project = await builtProject({ api: API, standards, custom });
    project.write(`${SERVICE}/agent.mjs`, AGENT);
    for (const FAST_PATH of ['on', 'off'] as const) {
      const variables = {
        FAST_PATH,
        ALLOWED_ORIGINS: ORIGIN,
        NODE_OPTIONS: '--import ./agent.mjs',
      };
      const service = await start(project.service(), variables);
      token ??= User.issued(service).token!;
      runs[FAST_PATH] = { service, responses: [] };
      runs[FAST_PATH].responses = await sendAll(service, token);
    }
  });
  afterAll(() => Promise.all(Object.values(runs).map(({ service }) => service.stop())));

  async function seenAt(mode: 'on' | 'off', at: string): Promise<any[]> {
    const reports = () => runs[mode].service.logLines().filter((line) => line.at === at && line.id);
    await vi.waitFor(() => expect(reports()).toHaveLength(CASES.length), 10_000);
    return CASES.map((_, index) => reports().find(({ id }) => id === `case-${index}`).seen);
  }

  it('responds the same with the fast path on and off', () => {
    expect(runs.on.responses.map(({ status }) => status)).toEqual(
      expect.arrayContaining([
        200, 201, 204, 302, 304, 400, 401, 404, 405, 413, 415, 422, 429, 500,
      ]),
    );
    expect(runs.on.responses.map(comparable)).toEqual(runs.off.responses.map(comparable));
  });

  it.each([
    ['on', false],
    ['off', true],
  ] as const)('with FAST_PATH=%s, Express and Node are stock: %s', async (mode, isStock) => {
    const { data } = await runs[mode].service.call('GET', '/own/stock', { token });
    expect(Object.values(data)).toEqual(Array(5).fill(isStock));
  });

  it.each(['finish', 'channel', 'otel'])('shows the sent headers to an agent at %s', async (at) => {
    const reports = await seenAt('on', at);
    for (const [index, response] of runs.on.responses.entries()) {
      const sent = setHeaders(response);
      const { getHeaders, getHeader, has, raw, get } = reports[index];
      // Node works out the length of an empty body by itself.
      if (sent['Content-Length']?.[0] === '0') delete sent['Content-Length'];
      expect(asLists(getHeaders), `case ${index}`).toEqual(asLists(sent));
      expect(getHeader).toEqual(getHeaders);
      expect(has).toEqual(Object.keys(getHeaders).sort());
      expect(raw).toEqual(Object.keys(sent).sort());
      expect(get).toEqual(getHeaders['x-request-id']);
    }
  });

  it('shows a listener the headers so far, and lets it change them', async () => {
    const [on, off] = [await seenAt('on', 'request'), await seenAt('off', 'request')];
    const index = CASES.findIndex(([method]) => method === 'HEAD');
    expect(on[index].getHeader).toMatchObject({
      'x-request-id': `case-${index}`,
      'x-frame-options': 'SAMEORIGIN',
      'ratelimit-limit': '500',
    });
    expect([on[index].has, on[index].raw]).toEqual([off[index].has, off[index].raw]);

    const sent = (change: string) => {
      const at = CASES.findIndex(([, , headers]) => headers?.['x-change'] === change);
      return asLists(setHeaders(runs.on.responses[at]!));
    };
    expect(sent('set')['x-frame-options']).toEqual(['DENY']);
    expect(sent('append')['ratelimit-limit']).toEqual(['500', '7']);
    expect(sent('appendHeader')['x-frame-options']).toEqual(['SAMEORIGIN', 'DENY']);
    expect(sent('remove')).not.toHaveProperty('content-security-policy');
    expect(sent('writeHead')['x-frame-options']).toEqual(['DENY']);
    expect(sent('early')['x-frame-options']).toEqual(['SAMEORIGIN']);
  });

  it('shows a hand-written route the headers of the standards', () => {
    const index = CASES.findIndex(([, path]) => path === '/own/headers');
    const { body } = runs.on.responses[index]!;
    expect(JSON.parse(body).data).toEqual({ id: `case-${index}`, limit: '500' });
  });
});

describe('FAST_PATH', () => {
  let project: Project;
  beforeAll(async () => {
    project = await builtProject({ api: API, standards: [], custom: { 'routes.ts': ROUTES } });
  });

  it('stops the start if it has a bad value', async () => {
    const service = launch(project.service(), { FAST_PATH: 'slow' });
    expect(await service.exited).toBe(1);
    expect(service.output).toBe('Cannot start: FAST_PATH must be true or false\n');
  });

  it("can be set by a user's test", async () => {
    project.write(
      `${SERVICE}/test/custom/stock.test.ts`,
      `import { describe, expect, it } from 'vitest';
      import { useService } from '../support/index.js';

      describe.each(['on', 'off'])('%s', (FAST_PATH) => {
        const { service } = useService({ variables: { FAST_PATH } });
        it('applies', async () => {
          const { data } = await service.send({ method: 'GET', path: '/own/stock' });
          expect(Object.values(data)).toEqual(Array(5).fill(FAST_PATH === 'off'));
        });
      });`,
    );
    const run = await runSuite(project, {}, ['stock']);
    expect(run).toEqual({ passed: ['on applies', 'off applies'], skipped: [], failed: [] });
  });
});
