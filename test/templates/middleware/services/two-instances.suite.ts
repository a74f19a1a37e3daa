import { Redis } from 'ioredis';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { hasPostgres, postgresUrl } from '../../../support/postgres.js';
import { dropKeys, noRedis, redisVariables } from '../../../support/redis.js';
import type { RunningService } from '../../../support/service.js';
import { owner, PATIENCE, read, startClubs } from './support.js';

const times = <Value>(count: number, make: (index: number) => Promise<Value>) =>
  Promise.all(Array.from({ length: count }, (_, index) => make(index)));

describe.skipIf(noRedis || !hasPostgres)('two instances on PostgreSQL and Redis', () => {
  const shared = redisVariables();
  let instances: RunningService[];
  const at = (index: number) => instances[index % 2]!;
  beforeAll(async () => {
    const variables = { ...shared, DATABASE_URL: await postgresUrl() };
    instances = await times(2, () => startClubs(variables));
  });
  afterAll(async () => {
    await times(2, (index) => at(index).stop());
    await dropKeys(shared);
  });

  it('share one limit', async () => {
    const { token } = await owner(at(0));
    const responses = await times(60, (index) => read(at(index), '/api/auth/me', token));
    const count = (status: number) =>
      responses.filter((response) => response.status === status).length;
    expect([count(200), count(429)]).toEqual([25, 35]);
  });

  it('cache no field that is never sent', async () => {
    const { token, club } = await owner(at(0));
    await at(0).call('PATCH', club, { token, json: { name: 'Guarded', pin: 'hunter2' } });
    await vi.waitFor(
      async () => expect((await read(at(0), club, token)).cache).toBe('HIT'),
      PATIENCE,
    );
    const redis = new Redis(shared.REDIS_URL);
    onTestFinished(() => redis.disconnect());
    const stored = String(await redis.mget(await redis.keys(`${shared.REDIS_PREFIX}:cache:*`)));
    expect(stored).toContain('Guarded');
    expect(stored).not.toContain('hunter2');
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

  it('write once for one key', async () => {
    const { token, club } = await owner(at(0));
    const send = (index: number, key: number) =>
      at(index).call('POST', `${club}/notes`, {
        token,
        headers: { 'idempotency-key': `key ${key}` },
        json: { text: `note ${key}` },
      });
    await times(5, async (key) => {
      const responses = await times(8, (index) => send(index, key));
      const repeats = await times(2, (index) => send(index, key));
      const admitted = [...responses.filter(({ status }) => status !== 409), ...repeats];
      expect(new Set(admitted.map(({ status, data }) => `${status} ${data?.id}`))).toEqual(
        new Set([`201 ${repeats[0]!.data.id}`]),
      );
    });
    expect((await read(at(1), `${club}/notes`, token)).data.total).toBe(5);
  });
});
