import { describe, expect, it } from 'vitest';
import { STORES } from './stores.js';
import { gate, serveApp, tokenOf } from './support.js';

const standards = [
  { id: 'auth', applies_to: { include: ['/private'] } },
  { id: 'compression', config: { min_bytes: 0 } },
  { id: 'idempotency' },
];

describe.for(STORES)('idempotency on $name', ({ missing, options }) => {
  const test = it.skipIf(missing);

  /** Each run responds with the status that `decide` returns for its number. */
  async function orders(decide: (run: number) => number | Promise<number> = () => 201) {
    const state = { runs: 0 };
    const app = await serveApp(standards, {
      ...options(),
      routes: (app, kit) =>
        app.use(kit.express.json()).post(
          /.*/,
          kit.json(async (req, res) => {
            const run = (state.runs += 1);
            res.status(await decide(run)).location(`/orders/${run}`);
            return { run, ...req.body };
          }),
        ),
    });
    const order = (key: string, { path = '/orders', item = 'tea', headers = {} } = {}) =>
      app.post(path, { json: { item }, headers: { 'idempotency-key': key, ...headers } });
    return { state, order, app };
  }

  test('replays the first response for a repeat, with a fresh meta', async () => {
    const { order, app } = await orders();
    const first = await order('k');
    const repeat = await order('k');
    expect([repeat.status, repeat.data]).toEqual([201, { run: 1, item: 'tea' }]);
    expect(repeat.headers.get('location')).toBe('/orders/1');
    expect([first, repeat].map(({ headers }) => headers.get('idempotent-replayed'))).toEqual([
      null,
      'true',
    ]);
    expect(repeat.body.meta.request_id).toBe(repeat.headers.get('x-request-id'));
    expect((await order('other')).data.run).toBe(2);
    expect((await app.post('/orders')).data.run).toBe(3);
  });

  test('rejects the key for another body or path, and one that is too long', async () => {
    const { order, state } = await orders();
    await order('k');
    const responses = [
      await order('k', { item: 'cake' }),
      await order('k', { path: '/refunds' }),
      await order('k'.repeat(256)),
    ];
    for (const { status, body } of responses) {
      expect([status, body.error.details[0].field]).toEqual([422, 'Idempotency-Key']);
    }
    expect(state.runs).toBe(1);
  });

  test('responds with 409 while the first request runs', async () => {
    const [begun, finish] = [gate(), gate()];
    const { order } = await orders(() => (begun.open(), finish.opened.then(() => 201)));
    const first = order('k');
    await begun.opened;
    const early = await order('k');
    expect([early.status, early.headers.get('retry-after')]).toEqual([409, '1']);
    finish.open();
    expect([(await first).data.run, (await order('k')).data.run]).toEqual([1, 1]);
  });

  test('keeps the keys of callers apart', async () => {
    const { order } = await orders();
    const as = async (headers: object) => (await order('k', { headers })).data.run;
    const bearer = (claims: object) => ({ authorization: `Bearer ${tokenOf(claims)}` });
    expect(await as(bearer({ jti: 'first' }))).toBe(1);
    expect(await as(bearer({ jti: 'renewed' }))).toBe(1);
    expect(await as(bearer({ sub: 'bob' }))).toBe(2);
    expect([await as({ cookie: 'sid=a' }), await as({ cookie: 'sid=b' })]).toEqual([3, 4]);
  });

  test.for([
    [503, 201],
    [429, 201],
    [504, 504],
    [404, 404],
  ])('after a %i, responds to a repeat with %i', async ([first, repeat]) => {
    const { order } = await orders((run) => (run === 1 ? first! : 201));
    expect([(await order('k')).status, (await order('k')).status]).toEqual([first, repeat]);
  });
});
