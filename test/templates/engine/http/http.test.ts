import net from 'node:net';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { builtProject } from '../../../support/build.js';
import { start, type RunningService } from '../../../support/service.js';
import { User } from '../../../support/users.js';

const api = `
resources:
  Note:
    fields:
      text: { type: string }
      extra: { optional: true }
  Page:
    fields: { title: { type: string } }
    access: { read: public }
operations:
  count:
    route: GET /count/{step}
    params: { step: { type: integer } }
    query:
      start: { type: integer, default: 7 }
      size: { type: array, items: { type: integer }, optional: true }
    output: { seen: {} }
  menu: { route: GET /café }
  unwritten: { route: POST /unwritten }
  pay: { route: POST /pay }
`;

const count = `import { ok } from '../../domain/index.js';
export const count = async (_env, { params, query }) => ok({ seen: { params, query }, secret: 1 });
`;

const pay = `export const pay = async () => {
  throw Object.assign(new Error('our key was rejected'), { statusCode: 401 });
};
`;

const routes = `import { Readable } from 'node:stream';
import express from 'express';

export function registerRoutes(app, env) {
  app.use('/api/v1/pages', (_req, res, next) => { res.set('X-Ordinary', 'yes'); next(); });
  app.use('/api/v1/pages', (req, res, next) => {
    if (!req.get('x-meddle')) return next();
    res.set('X-Frame-Options', 'not ' + res.get('X-Frame-Options')).removeHeader('Referrer-Policy');
    const send = res.send;
    res.send = (body) => send.call(res.set('X-Sent', typeof body), body);
    next();
  });
  app.get('/api/v1/csv', (_req, res) => { Readable.from(['a,b\\n', '1,2\\n']).pipe(res.type('csv')); });
  app.get('/api/v1/empty', (_req, res) => { res.status(204).end(); });
  app.get('/api/v1/json', (_req, res) => res.json({ n: 1 }));
  app.get('/api/v1/send', (_req, res) => { res.send({ n: 1 }); });
  app.post('/api/v1/echo', (req, res) => { res.json(req.body); });
  app.get('/api/v1/pages/drafts', (_req, res) => { res.json('private'); });
  app.get('/api/v1/throws', async () => { await null; throw new Error('the password is hunter2'); });
  app.get('/api/v1/throws-late', async (_req, res) => { res.write('half'); await null; throw new Error('late'); });

  const admin = express();
  admin.get('/who/:name', (req, res) => { res.json({ name: req.params.name, base: req.baseUrl }); });
  app.use('/api/v1/admin', admin);
}
`;

let service: RunningService;
let user: User;

beforeAll(async () => {
  const project = await builtProject({
    standards: [
      'logging',
      'security_headers',
      'auth',
      { id: 'validation', config: { max_body_bytes: 50_000 } },
    ],
    api,
    custom: { 'routes.ts': routes, 'operations/count.ts': count, 'operations/pay.ts': pay },
  });
  service = await start(project.service());
  user = User.issued(service);
});
afterAll(() => service.stop());

const errorLines = () => service.logLines().filter((line) => line.err);

describe('hand-written routes', () => {
  it('lets a stream and a 204 through as they are', async () => {
    const csv = await user.call('GET', '/csv');
    expect([csv.text, csv.headers.get('content-type')]).toEqual([
      'a,b\n1,2\n',
      'text/csv; charset=utf-8',
    ]);
    expect(await user.call('GET', '/empty')).toMatchObject({ status: 204, text: '' });
    expect(errorLines()).toEqual([]);
  });

  it.each(['/json', '/send'])('wraps %s once', async (path) => {
    expect((await user.call('GET', path)).body).toMatchObject({
      success: true,
      data: { n: 1 },
      error: null,
    });
  });

  it('passes them a parsed body, and runs ordinary middleware and sub-apps', async () => {
    expect((await user.call('POST', '/echo', { a: [1] })).data).toEqual({ a: [1] });
    expect((await user.call('GET', '/pages')).headers.get('x-ordinary')).toBe('yes');
    expect((await user.call('GET', '/admin/who/me')).data).toEqual({
      name: 'me',
      base: '/api/v1/admin',
    });
  });

  it('responds to a late throw with one 500 that reveals nothing, and logs its stack', async () => {
    const response = await user.call('GET', '/throws');
    expect(response).toMatchObject({ status: 500, code: 'internal/error' });
    expect(response.text).not.toContain('hunter2');
    await vi.waitFor(() => {
      expect(errorLines()).toMatchObject([
        {
          request_id: response.body.meta.request_id,
          err: { stack: expect.stringContaining('routes.js') },
        },
      ]);
    }, 5000);
  });

  it('closes the connection on a throw after the headers, and serves on', async () => {
    await expect(user.call('GET', '/throws-late')).rejects.toThrow();
    expect((await user.call('GET', '/json')).status).toBe(200);
  });
});

describe('custom operations', () => {
  it('see typed parameters with their defaults, and send only declared fields', async () => {
    expect((await user.call('GET', '/count/2?size=4')).data).toEqual({
      seen: { params: { step: 2 }, query: { start: 7, size: [4] } },
    });
    expect((await user.call('GET', '/count/2?start=-1&size=4&size=6')).data.seen.query).toEqual({
      start: -1,
      size: [4, 6],
    });
  });

  it.each([
    '/count/x',
    '/count/1.5',
    '/count/9007199254740993',
    '/count/1?start=',
    '/count/1?start=0x10',
    '/count/1?start=1&start=2',
  ])('reject %s', async (path) =>
    expect(await user.call('GET', path)).toMatchObject({ status: 422, code: 'validation/failed' }),
  );

  it("return 500 for an SDK's error, whatever status it carries, and log it", async () => {
    expect((await user.call('POST', '/pay')).code).toBe('internal/error');
    await vi.waitFor(
      () => expect(errorLines().at(-1).err.stack).toMatch(/our key was rejected[^]*pay\.js/),
      5000,
    );
  });

  it('return 501 until they are written', async () => {
    expect(await user.call('POST', '/unwritten')).toMatchObject({
      status: 501,
      code: 'service/not_implemented',
    });
  });
});

describe('bad requests', () => {
  const json = { 'content-type': 'application/json' };
  it.each<[string, string | Buffer | undefined, Record<string, string>, number, string]>([
    ['no body and no content type', undefined, {}, 422, 'validation/failed'],
    ['broken JSON', '{"text":', json, 400, 'request/malformed'],
    [
      'bytes that are not UTF-8',
      Buffer.from('{"text":"\xff"}', 'latin1'),
      json,
      400,
      'request/malformed',
    ],
    ['a __proto__ key', '{"text":"a","extra":{"__proto__":{}}}', json, 400, 'request/malformed'],
    [
      'nesting 10,000 deep',
      `{"text":"a","extra":${'['.repeat(1e4)}${']'.repeat(1e4)}}`,
      json,
      400,
      'request/malformed',
    ],
    ['NUL', '{"text":"a\\u0000"}', json, 422, 'validation/failed'],
    ['half a surrogate pair', '{"text":"\\ud800"}', json, 422, 'validation/failed'],
    ['a number beyond a double', '{"text":"a","extra":1e999}', json, 422, 'validation/failed'],
    ['null', 'null', json, 422, 'validation/failed'],
    ['a list', '[]', json, 422, 'validation/failed'],
    [
      'too large a body',
      JSON.stringify({ text: 'a'.repeat(50_000) }),
      json,
      413,
      'request/too_large',
    ],
    [
      'another media type',
      'text=a',
      { 'content-type': 'text/plain' },
      415,
      'request/unsupported_media_type',
    ],
    [
      'a false content encoding',
      '{"text":"a"}',
      { ...json, 'content-encoding': 'gzip' },
      400,
      'request/malformed',
    ],
  ])('rejects %s and stores nothing', async (_name, body, headers, status, code) => {
    expect(await user.call('POST', '/notes', undefined, { body, headers })).toMatchObject({
      status,
      code,
    });
    expect((await user.call('GET', '/notes')).data.total).toBe(0);
  });

  it.each([
    ['/notes/%zz', 400, 'request/malformed'],
    ['/notes/%00', 422, 'validation/failed'],
    ['/notes/no-uuid', 404, 'resource/not_found'],
    ['/nowhere', 404, 'route/not_found'],
    ['/nowhere/%zz', 404, 'route/not_found'],
  ])('responds to GET %s with %i', async (path, status, code) => {
    expect(await user.call('GET', path)).toMatchObject({ status, code });
  });

  it.each([
    ['/notes', 'GET, HEAD, POST'],
    ['/echo', 'POST'],
  ])('lists the methods that %s allows', async (path, allowed) => {
    const response = await user.call('DELETE', path);
    expect([response.status, response.code, response.headers.get('allow')]).toEqual([
      405,
      'route/method_not_allowed',
      allowed,
    ]);
  });

  it.each([
    ['a'.repeat(128), true],
    ['a'.repeat(129), false],
    ['two words', false],
  ])('keeps only an acceptable request id (%#)', async (id, isKept) => {
    const response = await service.call('GET', '/health', { headers: { 'x-request-id': id } });
    expect(response.headers.get('x-request-id')).toMatch(isKept ? id : /^[0-9a-f-]{36}$/);
  });
});

describe('equal spellings', () => {
  const page = '{"title":"é"}';
  const create = (headers: Record<string, string>, body: string | Buffer = page) =>
    user.call('POST', '/pages', undefined, {
      body,
      headers: { 'content-type': 'application/json', ...headers },
    });

  it.each([
    'application/json; charset=UTF8',
    'application/json;charset="utf8";v=1',
    'Application/JSON ; Charset="UTF-8"',
    'application/json; charset=csUTF8',
    'application/json;',
  ])('Content-Type: %s', async (type) => {
    expect((await create({ 'content-type': type })).data.title).toBe('é');
  });

  it.each(['utf-16', 'utf8mb4', 'latin1'])('but not the charset %s', async (charset) => {
    expect((await create({ 'content-type': `application/json;charset=${charset}` })).status).toBe(
      415,
    );
  });

  it.each(['GZIP', 'x-gzip', 'identity, gzip', 'gzip,'])('Content-Encoding: %s', async (coding) => {
    expect((await create({ 'content-encoding': coding }, gzipSync(page))).data.title).toBe('é');
  });

  it.each(['/caf%C3%A9', '/caf%c3%a9'])('the path %s', async (path) => {
    expect((await user.call('GET', path)).code).toBe('service/not_implemented');
  });
});

describe('auth', () => {
  /** fetch would tidy these paths up before sending them. */
  async function rawStatus(requestLine: string): Promise<number> {
    const socket = net.connect(Number(new URL(service.origin).port), '127.0.0.1');
    socket.write(
      `${requestLine} HTTP/1.1\r\nHost: localhost\r\nX-HTTP-Method-Override: GET\r\nConnection: close\r\n\r\n`,
    );
    return Number((await text(socket)).split(' ')[1]);
  }

  it.each([
    'GET /api/v1/notes/',
    'GET /API/V1/NOTES',
    'GET //api/v1/notes',
    'GET /api/v1/%6eotes',
    'GET /health/../api/v1/notes',
    'GET /docs/assets/../../api/v1/notes',
    'GET /docs/assets/%2e%2e/%2e%2e/api/v1/json',
    'GET /api/v1/notes?/health',
    'GET /api/v1/notes#/health',
    'GET http://localhost/api/v1/notes',
    'HEAD /api/v1/notes',
    'OPTIONS /api/v1/notes',
    'POST /api/v1/pages',
    'GET /API/v1/JSON/',
    'GET /api/v1/admin/who/me',
    'GET /api/v1/pages/drafts',
  ])('rejects %s with no token', async (requestLine) => {
    expect(await rawStatus(requestLine)).toBe(401);
  });

  it.each(['GET /health', 'GET /openapi.json', 'GET /api/v1/pages', 'HEAD /api/v1/pages/'])(
    'lets %s through',
    async (requestLine) => {
      expect(await rawStatus(requestLine)).toBe(200);
    },
  );
});

describe('what is done for speed stays unseen', () => {
  it("sends the same headers through an operation's quick path as through Express's", async () => {
    const [quick, full] = [
      await user.call('GET', '/notes'),
      await user.call('GET', '/admin/who/me'),
    ];
    expect([...quick.headers.keys()]).toEqual(
      [...full.headers.keys()].filter((name) => !['etag', 'x-powered-by'].includes(name)),
    );
    expect(quick.headers.get('content-security-policy')).toBe(
      full.headers.get('content-security-policy'),
    );
    expect(quick.headers.get('content-type')).toBe(full.headers.get('content-type'));
    const head = await user.call('HEAD', '/notes');
    expect([head.text, head.headers.get('content-length')]).toEqual(['', `${quick.text.length}`]);
  });

  it('lets middleware read, change and remove a security header, and wrap res.send', async () => {
    const { headers } = await user.call('GET', '/pages', undefined, {
      headers: { 'x-meddle': '1' },
    });
    expect(headers.get('x-frame-options')).toBe('not SAMEORIGIN');
    expect(headers.get('referrer-policy')).toBeNull();
    expect(headers.get('x-content-type-options')).toBe('nosniff');
    expect(headers.get('x-sent')).toBe('string');
  });
});
