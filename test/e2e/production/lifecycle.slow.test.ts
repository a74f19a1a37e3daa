import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import Sqlite from 'better-sqlite3';
import pg from 'pg';
import { describe, expect, it, onTestFinished } from 'vitest';
import { launchBrowser, noBrowser } from '../../support/browser.js';
import { builtProject } from '../../support/build.js';
import { canRunPostgres, databases, PrivatePostgres } from '../../support/postgres.js';
import type { RunningService } from '../../support/service.js';
import { User } from '../../support/users.js';
import { instance, logged, PATIENCE } from './shop.js';

const statuses = (service: RunningService, ...paths: string[]) =>
  Promise.all(paths.map(async (path) => (await service.call('GET', path)).status));

describe('probes', () => {
  it('need no token and no Redis', async () => {
    const service = await instance({ REDIS_URL: 'redis://127.0.0.1:1' });
    expect(await statuses(service, '/livez', '/readyz?verbose', '/health')).toEqual([
      200, 200, 503,
    ]);
    expect((await service.call('POST', '/livez')).status).toBe(401);
  });

  it.skipIf(!canRunPostgres)('report "not ready" without the database, and "alive"', async () => {
    const postgres = await PrivatePostgres.create();
    onTestFinished(() => postgres.remove());
    const service = await instance({ DATABASE_URL: postgres.url });
    await postgres.stop();
    expect(await statuses(service, '/livez', '/readyz')).toEqual([200, 503]);
    await postgres.start();
    expect(await statuses(service, '/livez', '/readyz')).toEqual([200, 200]);
  });

  it("yield to a route of the user's, which stays behind auth, but not to one for every path", async () => {
    const service = await instance({ OWN_PROBE: '1' });
    const { token } = User.issued(service);
    expect(await statuses(service, '/readyz')).toEqual([401]);
    expect((await service.call('GET', '/readyz', { token })).text).toBe('mine');
    expect((await service.call('GET', '/livez', { token })).body).toEqual({ status: 'ok' });
  });

  it('yield to an operation, but not to a path parameter', async () => {
    const operations = { own: { route: 'GET /readyz' }, page: { route: 'GET /{name}' } };
    const project = await builtProject({ api: { service: { prefix: '' }, operations } });
    expect(await statuses(await instance({}, project), '/livez', '/readyz')).toEqual([200, 401]);
  });
});

describe('a stop', () => {
  it('goes on serving while /readyz reports draining', async () => {
    const service = await instance({ STOP_TIMEOUT_MS: '15000' });
    expect(await statuses(service, '/readyz')).toEqual([200]);
    const exited = service.stop();
    await expect.poll(() => statuses(service, '/livez', '/readyz'), PATIENCE).toEqual([200, 503]);
    const { status, headers } = await User.issued(service).call('GET', '/orders');
    expect([status, headers.get('connection'), await exited]).toEqual([200, 'close', 0]);
  });

  it('runs its tasks although a request hangs', async () => {
    const service = await instance({ STOP_TIMEOUT_MS: '5000' });
    service.call('GET', '/hang', { token: User.issued(service).token }).catch(() => undefined);
    await expect.poll(() => service.output, PATIENCE).toContain('request hangs');
    expect([await service.stop(), service.output]).toEqual([
      1,
      expect.stringContaining('stop task ran'),
    ]);
  });

  it('has one deadline for a hung request and a hung job', async () => {
    const service = await instance({ STOP_TIMEOUT_MS: '500' });
    const user = User.issued(service);
    await user.create('/orders', { name: 'hang' });
    const cutOff = service.call('GET', '/hang', { token: user.token }).catch(() => 'cut off');
    await expect.poll(() => service.output.match(/ hangs/g), PATIENCE).toHaveLength(2);
    expect([await service.stop(), await cutOff]).toEqual([1, 'cut off']);
    expect(service.output.match(/time ran out/g)).toHaveLength(1);
  });
});

describe.for(databases)('a lock that is held in $name', ({ name, available, freshUrl }) => {
  it.skipIf(!available)('fails those who wait for it, and nobody else', async () => {
    const DATABASE_URL = await freshUrl();
    const service = await instance({ DATABASE_URL });
    const user = User.issued(service);
    const [held, free] = [
      await user.create('/orders', { name: 'a' }),
      await user.create('/orders', { name: 'b' }),
    ];
    if (name === 'SQLite') {
      const holder = new Sqlite(DATABASE_URL.slice('sqlite:'.length)).exec('begin immediate');
      onTestFinished(() => void holder.close());
    } else {
      const holder = new pg.Client(DATABASE_URL);
      await holder.connect();
      onTestFinished(() => holder.end());
      await holder.query(`begin; select from "order" where id = '${held.id}' for update`);
    }
    const patch = ({ id }: any) => user.call('PATCH', `/orders/${id}`, { name: 'c' });
    const waiters = await Promise.all(Array.from({ length: 16 }, () => patch(held)));
    expect(new Set(waiters.map(({ status }) => status))).toEqual(new Set([504]));
    const served = name === 'SQLite' ? user.call('GET', `/orders/${free.id}`) : patch(free);
    expect([(await served).status, ...(await statuses(service, '/readyz'))]).toEqual([200, 200]);
    expect(logged(service, 'circuit opened')).toEqual([]);
  });
});

describe('behind a proxy', () => {
  const locationWith = async (service: RunningService, prefix: string) => {
    const headers = { 'x-forwarded-prefix': prefix };
    const made = await User.issued(service).call('POST', '/orders', { name: 'a' }, { headers });
    return made.headers.get('location')!.replace(`/api/v1/orders/${made.data.id}`, '');
  };

  it('takes a plain prefix from a proxy that it trusts', async () => {
    const service = await instance({ TRUST_PROXY: '1', KEEP_ALIVE_MS: '123000' });
    const prefixes = { '/shop': '/shop', '/shop/': '/shop', '/a/, /b': '/a/b', '/': '' };
    const unsafe = ['//other.test', 'http://other.test', '/a/../b', '/"><b>', '/a;b', '/\\other'];
    for (const [sent, used] of [...Object.entries(prefixes), ...unsafe.map((each) => [each, ''])]) {
      expect(await locationWith(service, sent!), sent).toBe(used);
    }
    const headers = { 'x-forwarded-prefix': '/shop' };
    const document = await service.call('GET', '/openapi.json', { headers });
    expect(document.body.servers).toEqual([{ url: '/shop' }]);
    expect(document.headers.get('keep-alive')).toBe('timeout=123');
    expect(await locationWith(await instance(), '/shop')).toBe('');
  });

  it.skipIf(noBrowser)('shows both docs pages', async () => {
    const service = await instance({ TRUST_PROXY: '1' });
    const proxy = http.createServer((req, res) => {
      if (!req.url!.startsWith('/shop/')) return void res.writeHead(404).end();
      const headers = { ...req.headers, 'x-forwarded-prefix': '/shop' };
      http.get(service.origin + req.url!.slice('/shop'.length), { headers }, (response) =>
        response.pipe(res.writeHead(response.statusCode!, response.headers)),
      );
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    const browser = await launchBrowser();
    onTestFinished(() => browser.close().then(() => void proxy.close()));
    const page = await browser.newPage();
    page.setDefaultTimeout(60_000);
    for (const path of ['docs', 'redoc']) {
      await page.goto(`http://127.0.0.1:${(proxy.address() as AddressInfo).port}/shop/${path}`);
      expect(await page.getByText('/api/v1/orders/batch').first().textContent()).toContain('batch');
    }
  });
});
