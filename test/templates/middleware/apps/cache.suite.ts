import compression from 'compression';
import { describe, expect, it } from 'vitest';
import { STORES } from './stores.js';
import { gate, serveApp, tokenOf, type AppOptions } from './support.js';

const standards = [
  { id: 'auth', applies_to: { include: ['/private/*'] } },
  { id: 'cache', applies_to: { exclude: ['/live'] } },
];

describe.for(STORES)('the cache of hand-written routes, on $name', ({ missing, options }) => {
  const test = it.skipIf(missing);

  /** Each response has the number of the run that made it. */
  function counting(routes?: AppOptions['routes']) {
    let runs = 0;
    return serveApp(standards, {
      ...options(),
      routes(app, kit) {
        routes?.(app, kit);
        app.get(
          /.*/,
          kit.json(() => (runs += 1)),
        );
        app.post(/.*/, kit.json());
      },
    });
  }

  test('returns the cached response, with a fresh meta', async () => {
    const app = await counting();
    const miss = await app.get('/list?page=1');
    const hit = await app.get('/list?page=1', { headers: { 'x-request-id': 'second' } });
    expect([miss.headers.get('x-cache'), hit.headers.get('x-cache')]).toEqual(['MISS', 'HIT']);
    expect([hit.data, hit.body.meta.request_id]).toEqual([1, 'second']);
    expect(hit.headers.get('x-request-id')).toBe('second');
    expect((await app.get('/list?page=2')).data).toBe(2);
    expect([(await app.get('/live')).data, (await app.get('/live')).data]).toEqual([3, 4]);
    expect((await app.get('/health')).headers.has('x-cache')).toBe(false);
  });

  test('does not replay a request id that the app has set itself', async () => {
    let count = 0;
    const app = await counting((app) =>
      app.use((_req, res, next) => (res.set('X-Request-ID', `own-${++count}`), next())),
    );
    await app.get('/list');
    const hit = await app.get('/list');
    expect(hit.headers.get('x-cache')).toBe('HIT');
    expect(hit.headers.get('x-request-id')).toBe(hit.body.meta.request_id);
  });

  test("keeps callers apart, also by credentials of the app's own", async () => {
    const app = await counting();
    const ann = tokenOf();
    expect((await app.get('/private/list', { token: ann })).data).toBe(1);
    expect((await app.get('/private/list', { token: tokenOf({ sub: 'bob' }) })).data).toBe(2);
    expect((await app.get('/private/list')).status).toBe(401);
    expect((await app.get('/private/list', { token: ann })).data).toBe(1);
    expect((await app.get('/own', { headers: { 'x-pass': 'a' } })).data).toBe(3);
    expect((await app.get('/own')).data).toBe(4);
  });

  test('is emptied by a write outside its scope, but not by one that auth rejected', async () => {
    const app = await counting();
    await app.get('/list');
    expect((await app.post('/private/write')).status).toBe(401);
    expect((await app.get('/list')).data).toBe(1);
    expect((await app.post('/live')).data).toBe('ok');
    expect((await app.get('/list')).data).toBe(2);
  });

  test('does not keep a read that a write overtook', async () => {
    const [begun, written] = [gate(), gate()];
    let stored = 'old';
    const app = await counting((app, { json }) => {
      app.put(
        '/value',
        json(() => (stored = 'new')),
      );
      app.get(
        '/value',
        json(async () => {
          const read = stored;
          begun.open();
          await written.opened;
          return read;
        }),
      );
    });
    const slow = app.get('/value');
    await begun.opened;
    await app.send('PUT', '/value');
    written.open();
    expect((await slow).data).toBe('old');
    expect((await app.get('/value')).data).toBe('new');
  });

  test('keeps no error, cookie, oversized body or no-store response', async () => {
    const app = await counting((app) => {
      app.get('/error', (_req, res) => void res.status(404).send('gone'));
      app.get('/cookie', (_req, res) => void res.cookie('session', 'a').send('hello'));
      app.get('/large', (_req, res) => void res.send('x'.repeat(1_100_000)));
      app.get('/fresh', (_req, res) => void res.set('Cache-Control', 'no-store').send('now'));
    });
    for (const path of ['/error', '/cookie', '/large', '/fresh']) {
      await app.get(path);
      expect([path, (await app.get(path)).headers.get('x-cache')]).toEqual([path, 'MISS']);
    }
  });

  test('replays a stream, and what the app has compressed itself', async () => {
    const app = await counting((app) => {
      app.get('/csv', (_req, res) => {
        res.writeHead(200, { 'Content-Type': 'text/csv' }).write('a,b\n');
        res.end(Buffer.from('1,é\n'));
      });
      app.use(compression({ threshold: 0 }));
    });
    await app.get('/csv');
    const csv = await app.get('/csv');
    expect(csv.text).toBe('a,b\n1,é\n');
    expect(Object.fromEntries(csv.headers)).toMatchObject({
      'content-type': 'text/csv',
      'x-cache': 'HIT',
    });

    expect((await app.get('/list')).headers.get('content-encoding')).toBe('gzip');
    const hit = await app.get('/list');
    expect([hit.data, hit.body.meta.request_id]).toEqual([1, hit.headers.get('x-request-id')]);
  });
});

it('lets an entry lapse after ttl_s', async () => {
  const app = await serveApp([{ id: 'cache', config: { ttl_s: 1 } }]);
  const state = async () => (await app.get()).headers.get('x-cache');
  await expect.poll(state).toBe('HIT');
  await expect.poll(state, { timeout: 10_000, interval: 200 }).toBe('MISS');
});
