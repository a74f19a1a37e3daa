import { describe, expect, it } from 'vitest';
import { networkOf } from '../../../../templates/service/src/engine/runtime/network.js';
import { EXPRESS_VERSIONS, serveApp, skipAhead, tokenOf } from './support.js';

const limitOf = (...rules: object[]) => ({ id: 'rate_limit', config: { rules } });
const twoByAddress = [limitOf({ limit: 2, window_s: 60, by: 'ip' })];

type App = Awaited<ReturnType<typeof serveApp>>;

async function statusesFrom(app: App, ...forwardedFor: string[]) {
  const statuses = [];
  for (const value of forwardedFor) {
    statuses.push((await app.get('/', { headers: { 'x-forwarded-for': value } })).status);
  }
  return statuses;
}

describe.each(EXPRESS_VERSIONS)('rate_limit on Express %i', (_version, express) => {
  const [one, other] = ['192.0.2.1', '192.0.2.2'];

  it('counts each client behind a trusted proxy, whatever the client itself claims', async () => {
    const app = await serveApp(twoByAddress, { express, variables: { TRUST_PROXY: '1' } });
    const statuses = await statusesFrom(app, one, one, `${other}, ${one}`, other);
    expect(statuses).toEqual([200, 200, 429, 200]);
  });

  it('ignores X-Forwarded-For with no trusted proxy', async () => {
    const app = await serveApp(twoByAddress, { express });
    expect(await statusesFrom(app, one, one, one, other)).toEqual([200, 200, 429, 429]);
  });

  it("follows the app's own trust proxy setting", async () => {
    const app = await serveApp(twoByAddress, {
      express,
      routes: (app, { json }) => app.set('trust proxy', 1).get('/', json()),
    });
    expect(await statusesFrom(app, one, one, one, other)).toEqual([200, 200, 429, 200]);
  });
});

describe('rate_limit', () => {
  it('reports the tightest rule, and starts anew with the next window', async () => {
    const app = await serveApp([
      limitOf({ limit: 100, window_s: 10 }, { operations: ['/login'], limit: 1, window_s: 60 }),
    ]);
    skipAhead(0);
    expect(Object.fromEntries((await app.get()).headers)).toMatchObject({
      ratelimit: '"100-in-10s-by-ip";r=99;t=10',
      'ratelimit-limit': '100',
      'ratelimit-remaining': '99',
      'ratelimit-reset': '10',
    });
    expect((await app.post('/login')).headers.get('ratelimit-remaining')).toBe('0');

    skipAhead(20_000);
    const rejected = await app.post('/LOGIN/');
    expect([rejected.status, rejected.code]).toEqual([429, 'rate_limit/exceeded']);
    expect(rejected.headers.get('retry-after')).toBe('40');
    expect((await app.get()).status).toBe(200);
    skipAhead(40_000);
    expect((await app.post('/login')).status).toBe(200);
  });

  it('limits each user, and bad tokens apart from any user', async () => {
    const app = await serveApp([{ id: 'auth' }, limitOf({ limit: 2, window_s: 60, by: 'user' })]);
    const statuses = [];
    const [ann, bob] = [tokenOf(), tokenOf({ sub: 'bob' })];
    for (const token of ['bad-1', 'bad-2', 'bad-3', undefined, ann, ann, ann, bob]) {
      statuses.push((await app.get('/', { token })).status);
    }
    expect(statuses).toEqual([401, 401, 429, 429, 200, 200, 429, 200]);
  });

  it('counts a rejected request once when it stands outside auth', async () => {
    const rest = { composition_order: { F_api: ['rate_limit', 'auth'] } };
    const app = await serveApp([{ id: 'auth' }, ...twoByAddress], { rest });
    expect(await statusesFrom(app, '', '', '')).toEqual([401, 401, 429]);
  });

  it('leaves the health check alone', async () => {
    const app = await serveApp(twoByAddress);
    for (let probe = 0; probe < 3; probe += 1) expect((await app.get('/health')).status).toBe(200);
  });

  it('does not start with a TRUST_PROXY that is no number', async () => {
    const started = serveApp(twoByAddress, { variables: { TRUST_PROXY: 'true' } });
    await expect(started).rejects.toThrow(/TRUST_PROXY must be the number of proxies/);
  });

  it.each([
    ['192.0.2.1', '192.0.2.1'],
    ['192.0.2.1:5000', '192.0.2.1'],
    ['::ffff:192.0.2.1', '192.0.2.1'],
    ['2001:db8:0:1::1', '2001:db8:0:1::/64'],
    ['[2001:DB8:0000:1:a:b:c:d]:443', '2001:db8:0:1::/64'],
    ['2001:db8:0:2::1', '2001:db8:0:2::/64'],
    ['user:ann', 'unknown'],
    ['', 'unknown'],
  ])('counts %j as %s', (address, network) => {
    expect(networkOf(address)).toBe(network);
  });
});
