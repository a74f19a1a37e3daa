import type { Express } from 'express';
import { describe, expect, test } from 'vitest';
import { EXPRESS_VERSIONS, serveApp, type Kit } from './support.js';

const PROBLEM_TYPE = 'application/problem+json; charset=utf-8';

const standards = (format: string, wrap: string, ...more: object[]) => [
  { id: 'error_handler', config: { format } },
  { id: 'response_format', config: { wrap }, ...(wrap !== 'none' && { applies_to: BARE }) },
  ...more,
];
const BARE = { exclude: ['/bare/*'] };

/** Each kind of send, as the injector leaves it with `sends`, or else as it was written. */
function sends(isEdited: boolean) {
  return (app: Express, kit: Kit): void => {
    const { envelope, envelopeIfJson } = kit as any;
    const json = (res: object, body: unknown) => (isEdited ? envelope(res, body) : body);
    const any = (res: object, body: unknown) => (isEdited ? envelopeIfJson(res, body) : body);
    const large = '{"id":12345678901234567890}';
    const inner = kit.express();
    inner.get('/', (_req, res) => void res.json(json(res, 'inner')));
    app.use('/inner', inner);
    app.get('/json', (_req, res) => void res.json(json(res, { a: 1 })));
    app.get('/jsonp', (_req, res) => void res.jsonp(json(res, [1])));
    app.get('/send', (_req, res) => void res.send(any(res, { a: 1 })));
    app.get('/text', (_req, res) => void res.send(any(res, '{"a":1}')));
    app.get('/large', (_req, res) => void res.type('json').send(any(res, large)));
    app.get('/bytes', (_req, res) => void res.send(any(res, Buffer.from('ab'))));
    app.get('/own', (_req, res) => void res.json(json(res, { success: true, data: 1, page: 2 })));
    app.get('/by-hand', (_req, res) => void res.json(envelope(res, 1)));
    app.get('/status', (_req, res) => void res.sendStatus(403));
    app.get('/bare/no', (_req, res) => void res.status(409).json(json(res, { a: 1 })));
    app.get('/no', (_req, res) => void res.status(409).json(json(res, { message: 'Taken' })));
    app.get('/no-large', (_req, res) => void res.status(400).type('json').send(any(res, large)));
    app.get('/no-by-hand', (_req, res) => void res.status(400).json(envelope(res, 'No')));
    app.get('/cycle', (_req, res) => {
      try {
        res.json(json(res, { n: 1n }));
      } catch {
        res.json(json(res, 'second try'));
      }
    });
    app.get('/throws', () => {
      throw new Error('secret');
    });
  };
}

const PATHS = `inner json jsonp send text large bytes own by-hand status bare/no no no-large
  no-by-hand cycle throws missing`.split(/\s+/);
const headers = { 'x-request-id': 'one' };

describe.each(EXPRESS_VERSIONS)('the wire format on Express %i', (_version, express) => {
  test.each(['envelope', 'problem'])('runtime sends what sends does, with %s', async (format) => {
    const responsesOf = async (wrap: string) => {
      const routes = sends(wrap === 'sends');
      const app = await serveApp(standards(format, wrap), { express, routes });
      const all = await Promise.all(PATHS.map((path) => app.get(`/${path}`, { headers })));
      return all.map(({ status, headers, text }, index) => [
        PATHS[index],
        status,
        headers.get('content-type'),
        text.replace(/"timestamp":"[^"]+"/, ''),
      ]);
    };
    const edited = await responsesOf('sends');
    expect(await responsesOf('runtime')).toEqual(edited);
    expect(edited[1]![3]).toContain('"success":true,"data":{"a":1}');
  });

  test('problem covers thrown errors, unknown routes and sent errors', async () => {
    const app = await serveApp(standards('problem', 'sends'), { express, routes: sends(true) });
    const sent = await app.get('/no', { headers });
    expect(sent.headers.get('content-type')).toBe(PROBLEM_TYPE);
    expect(sent.body).toEqual({
      type: 'about:blank',
      title: 'Conflict',
      status: 409,
      detail: 'Taken',
      code: 'resource/conflict',
      request_id: 'one',
      errors: [{ message: 'Taken' }],
    });
    const thrown = await app.get('/throws');
    expect(thrown.body).toMatchObject({ status: 500, code: 'internal/error', errors: [] });
    expect(thrown.text).not.toContain('secret');
    expect((await app.get('/missing')).body).toMatchObject({ code: 'route/not_found' });
    expect((await app.get('/no-large')).text).toContain('"errors":[{"id":12345678901234567890}]');
    expect((await app.get('/bare/no')).body).toEqual({ a: 1 });
  });

  test('none passes every sent body, and still formats a thrown error', async () => {
    const app = await serveApp(standards('problem', 'none'), { express, routes: sends(false) });
    expect((await app.get('/json')).body).toEqual({ a: 1 });
    expect((await app.get('/by-hand')).body).toBe(1);
    expect((await app.get('/no')).body).toEqual({ message: 'Taken' });
    expect((await app.get('/throws')).headers.get('content-type')).toBe(PROBLEM_TYPE);
  });
});

test('a replayed problem has the id of the request that repeats it', async () => {
  const app = await serveApp(standards('problem', 'runtime', { id: 'idempotency' }), {
    routes: (app) => app.post('/', (_req, res) => void res.status(422).json('No')),
  });
  const post = (id: string) =>
    app.post('/', { headers: { 'idempotency-key': 'k', 'x-request-id': id } });
  const [first, second] = [await post('one'), await post('two')];
  expect(first.body).toMatchObject({ title: 'Unprocessable Content', request_id: 'one' });
  expect(second.headers.get('idempotent-replayed')).toBe('true');
  expect(second.headers.get('content-type')).toBe(PROBLEM_TYPE);
  expect(second.body).toEqual({ ...first.body, request_id: 'two' });
});
