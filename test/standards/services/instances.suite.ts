import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import {
  canRunPostgres,
  hasPostgres,
  postgresUrl,
  PrivatePostgres,
} from '../../support/postgres.js';
import { scratchFolder } from '../../support/project.js';
import {
  dropKeys,
  noRedis,
  noRedisServer,
  PrivateRedis,
  redisVariables,
} from '../../support/redis.js';
import { start, type RunningService } from '../../support/service.js';
import { tokenOf } from '../apps/support.js';
import { buildClubs, register } from './support.js';

const PATIENCE = { timeout: 30_000, interval: 100 };
let folder: string;

beforeAll(async () => {
  const rules = [
    { operations: ['login'], limit: 3, window_s: 600, by: 'ip' },
    { operations: ['me'], limit: 25, window_s: 600, by: 'user' },
  ];
  folder = await buildClubs([
    { id: 'auth' },
    { id: 'metrics' },
    { id: 'cors', applies_to: { include: ['delete_club'] } },
    { id: 'rate_limit', config: { rules } },
    { id: 'idempotency' },
    { id: 'cache' },
    { id: 'timeout', config: { default_ms: 500 }, applies_to: { include: ['stall'] } },
    { id: 'retry', config: { base_delay_ms: 1 } },
    { id: 'circuit_breaker', config: { threshold: 2, timeout_ms: 1000 } },
  ]);
});

/** A new account with a club of its own. */
async function owner(service: RunningService) {
  const { id, credentials } = await register(service);
  const token = tokenOf({ sub: id });
  const { data } = await service.call('POST', '/api/clubs', { token, json: { name: 'Chess' } });
  return { id, credentials, token, club: `/api/clubs/${data.id}` };
}

async function read(service: RunningService, path: string, token?: string) {
  const answer = await service.call('GET', path, { token });
  return { ...answer, cache: answer.headers.get('x-cache') };
}

const times = <Value>(count: number, make: (index: number) => Promise<Value>) =>
  Promise.all(Array.from({ length: count }, (_, index) => make(index)));

describe('one instance', () => {
  let service: RunningService;
  const origin = 'https://app.example.com';
  beforeAll(async () => {
    service = await start(folder, { ALLOWED_ORIGINS: origin });
  });
  afterAll(() => service.stop());

  it('caches a list for each user, behind the access check', async () => {
    const [ann, bob] = [await owner(service), await owner(service)];
    const idsOf = async (token: string) => {
      const { data, cache } = await read(service, '/api/clubs', token);
      return [cache, ...data.items.map(({ id }: any) => `/api/clubs/${id}`)];
    };
    expect(await idsOf(ann.token)).toEqual(['MISS', ann.club]);
    expect(await idsOf(bob.token)).toEqual(['MISS', bob.club]);
    await service.call('POST', '/api/auth/login', { json: ann.credentials });
    expect(await idsOf(tokenOf({ sub: ann.id, jti: 'renewed' }))).toEqual(['HIT', ann.club]);
    expect((await read(service, '/api/clubs')).status).toBe(401);

    const json = { user_id: bob.id, role: 'member' };
    await service.call('POST', `${ann.club}/members`, { token: ann.token, json });
    expect(await idsOf(bob.token)).toEqual(['MISS', ann.club, bob.club]);
    await read(service, `${ann.club}/notes`, bob.token);
    const hit = await read(service, `${ann.club}/notes`, bob.token);
    expect([hit.cache, hit.body.meta.request_id]).toEqual(['HIT', hit.headers.get('x-request-id')]);
    await service.call('DELETE', `${ann.club}/members/${bob.id}`, { token: ann.token });
    expect((await read(service, `${ann.club}/notes`, bob.token)).status).toBe(403);
    expect(await idsOf(bob.token)).toEqual(['MISS', bob.club]);
  });

  it('ends the cache after a custom write that touches no table', async () => {
    const token = tokenOf();
    await read(service, '/api/tally', token);
    expect(await read(service, '/api/tally', token)).toMatchObject({
      cache: 'HIT',
      data: { count: 0 },
    });
    await service.call('POST', '/api/tally', { token });
    expect((await read(service, '/api/tally', token)).data).toEqual({ count: 1 });
  });

  it('replays a write whatever the order of its keys, but never a login', async () => {
    const [ann, bob] = [await owner(service), await register(service)];
    const headers = { 'idempotency-key': 'k' };
    const add = (json: object) =>
      service.call('POST', `${ann.club}/members`, { token: ann.token, headers, json });
    const first = await add({ user_id: bob.id, role: 'member' });
    expect(await add({ role: 'member', user_id: bob.id })).toMatchObject({
      status: 201,
      data: first.data,
    });
    expect((await add({ user_id: bob.id, role: 'owner' })).status).toBe(422);

    const login = async () =>
      (await service.call('POST', '/api/auth/login', { headers, json: ann.credentials })).data;
    expect((await login()).refresh_token).not.toBe((await login()).refresh_token);
  });

  it('rolls back an operation that runs out of time, and counts it by template', async () => {
    const { token, club } = await owner(service);
    expect((await service.call('POST', `${club}/stall`, { token })).code).toBe('service/timeout');
    expect((await service.call('PATCH', club, { token, json: {} })).data.name).toBe('Chess');
    expect(service.logLines().filter(({ level }) => level === 'error')).toEqual([]);
    expect((await service.call('GET', '/metrics')).text).toContain(
      'http_errors_total{code="service/timeout",route="/api/clubs/{club_id}/stall"} 1',
    );
  });

  it('keeps a key used when its commit may have happened', async () => {
    const { token, club } = await owner(service);
    await service.call('POST', '/lose-a-commit', { token });
    const options = { token, headers: { 'idempotency-key': 'k' }, json: { text: 'once' } };
    const add = async () => (await service.call('POST', `${club}/notes`, options)).status;
    expect([await add(), await add()]).toEqual([503, 503]);
    expect((await read(service, `${club}/notes`, token)).data.total).toBe(1);
  });

  it('answers the preflight of an operation that cors selects by id', async () => {
    const headers = { origin, 'access-control-request-method': 'DELETE' };
    expect((await service.call('OPTIONS', '/api/clubs/1', { headers })).status).toBe(204);
    expect((await service.call('OPTIONS', '/api/tally', { headers })).status).toBe(401);
  });
});

describe.skipIf(noRedis || !hasPostgres)('two instances on PostgreSQL and Redis', () => {
  const shared = redisVariables();
  let instances: RunningService[];
  const at = (index: number) => instances[index % 2]!;
  beforeAll(async () => {
    const variables = { ...shared, DATABASE_URL: await postgresUrl() };
    instances = await times(2, () => start(folder, variables));
  });
  afterAll(async () => {
    await times(2, (index) => at(index).stop());
    await dropKeys(shared);
  });

  it('hold one limit between them', async () => {
    const { token } = await owner(at(0));
    const answers = await times(60, (index) => read(at(index), '/api/auth/me', token));
    const count = (status: number) => answers.filter((answer) => answer.status === status).length;
    expect([count(200), count(429)]).toEqual([25, 35]);
  });

  it('serve no stale read after a write, while others keep reading', async () => {
    const { token, club } = await owner(at(0));
    for (let round = 0; round < 20; round += 1) {
      const name = `Chess ${round}`;
      const path = round % 4 < 2 ? club : '/api/clubs';
      const readers = times(6, (index) => read(at(index), path, token));
      await at(round).call('PATCH', club, { token, json: { name } });
      const after = async () => {
        const { data } = await read(at(round + 1), path, token);
        return (data.items?.[0] ?? data).name;
      };
      expect([await after(), await readers.then(after)]).toEqual([name, name]);
    }
    // A miss must not fill the entry for the next try, so each try asks for another page.
    let page = 0;
    const sharedHit = async () => {
      const path = `${club}/notes?page=${(page += 1)}`;
      await read(at(0), path, token);
      return (await read(at(1), path, token)).cache;
    };
    await expect.poll(sharedHit, PATIENCE).toBe('HIT');
  });

  it('give one key one effect', async () => {
    const { token, club } = await owner(at(0));
    const send = (index: number, key: number) =>
      at(index).call('POST', `${club}/notes`, {
        token,
        headers: { 'idempotency-key': `key ${key}` },
        json: { text: `note ${key}` },
      });
    await times(5, async (key) => {
      const answers = await times(8, (index) => send(index, key));
      const repeats = await times(2, (index) => send(index, key));
      const admitted = [...answers.filter(({ status }) => status !== 409), ...repeats];
      expect(new Set(admitted.map(({ status, data }) => `${status} ${data?.id}`))).toEqual(
        new Set([`201 ${repeats[0]!.data.id}`]),
      );
    });
    expect((await read(at(1), `${club}/notes`, token)).data.total).toBe(5);
  });
});

describe.skipIf(noRedisServer)('when Redis goes away', () => {
  let redis: PrivateRedis;
  let first: RunningService;
  let second: RunningService;
  beforeAll(async () => {
    redis = await PrivateRedis.start();
    const variables = {
      ...redisVariables(redis.url),
      DATABASE_URL: `sqlite:${scratchFolder()}/a.db`,
    };
    [first, second] = [await start(folder, variables), await start(folder, variables)];
  });
  beforeEach(async () => {
    await redis.start();
    for (const service of [first, second]) {
      await expect
        .poll(() => service.call('GET', '/health'), PATIENCE)
        .toMatchObject({ status: 200 });
    }
  });
  afterAll(async () => {
    await Promise.all([first.stop(), second.stop(), redis.stop()]);
  });

  it.each([
    ['stops', () => redis.stop()],
    ['hangs', () => redis.freeze()],
  ])('and %s, requests go on, and nothing stale comes back with it', async (_how, leave) => {
    const { token, club } = await owner(first);
    const cached = () => read(second, club, token);
    await expect.poll(cached, PATIENCE).toMatchObject({ cache: 'HIT' });
    const me = async () =>
      (await read(first, '/api/auth/me', token)).headers.get('ratelimit-remaining');
    expect(await me()).toBe('24');

    await leave();
    const rename = { token, headers: { 'idempotency-key': 'k' }, json: { name: 'Go' } };
    expect((await first.call('PATCH', club, rename)).status).toBe(200);
    expect((await first.call('PATCH', club, rename)).headers.has('idempotent-replayed')).toBe(true);
    expect((await cached()).data.name).toBe('Go');
    expect(await me()).toBe('23');
    expect(await first.call('GET', '/health')).toMatchObject({
      status: 503,
      body: { api: 'healthy', database: 'healthy', redis: 'unhealthy' },
    });

    await redis.start();
    const names = new Set<string>();
    const watched = async () => {
      const { data, cache } = await cached();
      names.add(data.name);
      return cache;
    };
    await expect.poll(watched, { ...PATIENCE, interval: 50 }).toBe('HIT');
    expect([...names]).toEqual(['Go']);
  });

  it('login stays limited, from the count that it had reached', async () => {
    const json = { email: 'nobody@example.com', password: 'a guess' };
    const guess = async (service: RunningService) =>
      (await service.call('POST', '/api/auth/login', { json })).status;
    expect([await guess(second), await guess(first)]).toEqual([401, 401]);
    await redis.stop();
    expect([await guess(first), await guess(first)]).toEqual([401, 429]);
  });
});

it.skipIf(!canRunPostgres)('opens the circuit while PostgreSQL is away, and recovers', async () => {
  const postgres = await PrivatePostgres.create();
  onTestFinished(() => postgres.remove());
  const service = await start(folder, { DATABASE_URL: postgres.url });
  onTestFinished(async () => void (await service.stop()));
  const { token, club } = await owner(service);

  await postgres.stop();
  const answers = [];
  for (let request = 0; request < 3; request += 1) answers.push(await read(service, club, token));
  expect(answers.map(({ code }) => code)).toEqual(Array(3).fill('service/unavailable'));
  expect(answers[2]!.headers.get('retry-after')).toBe('1');
  await expect.poll(() => service.output).toContain('circuit opened');
  await postgres.start();
  await expect.poll(() => read(service, club, token), PATIENCE).toMatchObject({ status: 200 });
});
