import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { canRunPostgres, PrivatePostgres } from '../../../support/postgres.js';
import { scratchFolder } from '../../../support/project.js';
import { noRedisServer, PrivateRedis, redisVariables } from '../../../support/redis.js';
import type { RunningService } from '../../../support/service.js';
import { owner, PATIENCE, read, startClubs } from './support.js';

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
    [first, second] = [await startClubs(variables), await startClubs(variables)];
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
  const service = await startClubs({ DATABASE_URL: postgres.url });
  onTestFinished(async () => void (await service.stop()));
  const { token, club } = await owner(service);

  await postgres.stop();
  const responses = [];
  for (let request = 0; request < 3; request += 1) responses.push(await read(service, club, token));
  expect(responses.map(({ code }) => code)).toEqual(Array(3).fill('service/unavailable'));
  expect(responses[2]!.headers.get('retry-after')).toBe('1');
  await expect.poll(() => service.output).toContain('circuit opened');
  await postgres.start();
  // The circuit's own time is an hour.
  await expect.poll(() => read(service, club, token), PATIENCE).toMatchObject({ status: 200 });
});
