import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { databases, hasPostgres, postgresUrl } from '../../support/postgres.js';
import { dropKeys, noRedis, redisVariables } from '../../support/redis.js';
import type { RunningService } from '../../support/service.js';
import { User } from '../../support/users.js';
import { instance, logged, PATIENCE, rowsOf, untilLogged } from './shop.js';

function withKey(user: User, service: RunningService, path: string, json?: object, key = path) {
  user.service = service;
  return user.call('POST', path, json, { headers: { 'idempotency-key': key } });
}

function sharedRedis() {
  const variables = redisVariables();
  onTestFinished(() => dropKeys(variables));
  return variables;
}

describe.for(databases)('on $name', ({ available, freshUrl }) => {
  const test = it.skipIf(!available);
  const names = async (url: string) =>
    (await rowsOf(url, 'select name from "order" order by id')).map(({ name }) => name);

  for (const store of ['without Redis', 'with Redis']) {
    it.skipIf(!available || (noRedis && store === 'with Redis'))(
      `kill -9 after the commit doubles no write and loses no job, ${store}`,
      async () => {
        const DATABASE_URL = await freshUrl();
        const variables = { DATABASE_URL, ...(store === 'with Redis' && sharedRedis()) };
        const doomed = await instance({ ...variables, CRASH: 'commit' });
        const user = User.issued(doomed);
        await expect(withKey(user, doomed, '/orders', { name: 'once' })).rejects.toThrow();

        const next = await instance(variables);
        const retried = await withKey(user, next, '/orders', { name: 'once' });
        expect([retried.status, retried.data.name]).toEqual([201, 'once']);
        expect(retried.headers.get('location')).toBe(`/api/v1/orders/${retried.data.id}`);
        expect(retried.headers.get('idempotent-replayed')).toBe('true');
        expect((await withKey(user, next, '/orders', { name: 'other' })).status).toBe(422);
        await untilLogged(next, 'confirmed');
        await expect.poll(() => rowsOf(DATABASE_URL, 'select * from _jobs'), PATIENCE).toEqual([]);
        expect(logged(next, 'Redis did not take a job, so it runs in this process')).toEqual([]);
        expect(await names(DATABASE_URL)).toEqual(['once']);
      },
    );
  }

  test('a custom operation is replayed, and a batch or a route that was cut short is not run again', async () => {
    const DATABASE_URL = await freshUrl();
    const steady = await instance({ DATABASE_URL });
    const user = User.issued(steady);
    const { id } = await user.create('/orders', { name: 'first' });
    const cases = [
      [`/orders/${id}/copy`, undefined, 201],
      ['/orders/batch', { items: [{ name: 'a' }, { name: 'b' }] }, 409],
      ['/by-hand', { name: 'hand' }, 409],
    ] as const;
    for (const [path, json, status] of cases) {
      const doomed = await instance({ DATABASE_URL, CRASH: 'commit' });
      await expect(withKey(user, doomed, path, json)).rejects.toThrow();
      const before = await names(DATABASE_URL);
      expect((await withKey(user, steady, path, json)).status).toBe(status);
      expect(await names(DATABASE_URL)).toEqual(before);
    }
  });

  test('instances that share only the database run a keyed write once, until the key expires', async () => {
    const DATABASE_URL = await freshUrl();
    const both = [await instance({ DATABASE_URL }), await instance({ DATABASE_URL })];
    const user = User.issued(both[0]!);
    const raced = await Promise.all(
      both.map((each) => withKey(user, each, '/orders', { name: 'slow' })),
    );
    expect(
      raced.filter(({ status, headers }) => status === 201 && !headers.has('idempotent-replayed')),
    ).toHaveLength(1);
    const first = await withKey(user, both[0]!, '/by-hand', { name: 'hand' });
    const again = await withKey(user, both[1]!, '/by-hand', { name: 'hand' });
    expect([again.status, again.data]).toEqual([201, first.data]);
    expect((await withKey(user, both[0]!, '/orders', { name: 'rejected' }, 'other')).status).toBe(
      403,
    );
    expect(await names(DATABASE_URL)).toEqual(['slow', 'hand', 'hand']);
    await expect
      .poll(() => both.flatMap((each) => logged(each, 'confirmed')), PATIENCE)
      .toMatchObject([{ name: 'slow' }]);

    await rowsOf(DATABASE_URL, "update _idempotency_keys set expires_at = '2000'");
    await withKey(user, both[1]!, '/by-hand', { name: 'hand' });
    expect(await names(DATABASE_URL)).toHaveLength(5);
  });
});

describe('without a crash', () => {
  it("a job is stored when it is enqueued on SQLite's outer env, or after the timeout", async () => {
    const service = await instance();
    expect((await User.issued(service).call('POST', '/outer')).data).toBe('done');
    await untilLogged(service, 'confirmed', 2);
  });

  it('a job whose end could not be stored does not run again', async () => {
    const DATABASE_URL = await databases[0]!.freshUrl();
    const service = await instance({ DATABASE_URL });
    await User.issued(service).create('/orders', { name: 'paused' });
    await untilLogged(service, 'paused');
    await rowsOf(
      DATABASE_URL,
      "create trigger keep before delete on _jobs begin select raise(abort, 'no'); end",
    );
    service.process.kill('SIGUSR2');
    await untilLogged(service, 'the end of a job was not stored');
    await rowsOf(DATABASE_URL, 'drop trigger keep');
    await expect.poll(() => rowsOf(DATABASE_URL, 'select * from _jobs'), PATIENCE).toEqual([]);
    expect(logged(service, 'paused')).toHaveLength(1);
  });

  it.skipIf(!hasPostgres)('jobs leave a connection for their leases and for requests', async () => {
    const DATABASE_URL = await postgresUrl();
    const service = await instance({ DATABASE_URL, DATABASE_POOL_SIZE: '3' });
    const items = Array(5).fill({ name: 'held' });
    const user = User.issued(service);
    expect((await user.call('POST', '/orders/batch', { items })).data.succeeded).toBe(5);
    await untilLogged(service, 'holding', 2);
    expect((await user.call('GET', '/orders')).status).toBe(200);
    expect(await rowsOf(DATABASE_URL, 'select from _jobs where starts > 0')).toHaveLength(2);
  });

  it.skipIf(!hasPostgres)('the slower of two equal batches is rejected whole', async () => {
    const DATABASE_URL = await postgresUrl();
    const both = [await instance({ DATABASE_URL }), await instance({ DATABASE_URL })];
    const user = User.issued(both[0]!);
    const json = { items: [{ name: 'slow' }, { name: 'slow' }] };
    const raced = await Promise.all(both.map((each) => withKey(user, each, '/orders/batch', json)));
    for (const { data, status } of raced) expect(data?.succeeded ?? status).toBeOneOf([2, 409]);
    expect(await rowsOf(DATABASE_URL, 'select from "order"')).toHaveLength(2);
  });
});

describe('a job whose process dies', () => {
  /** Starts instances that die in the job, and lets `expire` spare each the wait for its lease. */
  async function interrupt(
    times: number,
    variables: Record<string, string>,
    expire: () => Promise<unknown>,
  ) {
    for (let turn = 0; turn < times; turn++) {
      // It can die before it has said that it listens, or before it has responded.
      const doomed = await instance({ ...variables, CRASH: 'job' }).catch(() => undefined);
      if (doomed && turn === 0)
        await User.issued(doomed)
          .create('/orders', { name: 'a' })
          .catch(() => undefined);
      await doomed?.exited;
      await expire();
    }
    return instance(variables);
  }

  const ends = [
    [2, 'job done'],
    [3, 'job failed for good'],
  ] as const;

  it.for(ends)('%i times, from the database, ends in "%s"', async ([times, end]) => {
    const DATABASE_URL = await databases[0]!.freshUrl();
    const expire = () => rowsOf(DATABASE_URL, "update _jobs set run_at = '2000'");
    const survivor = await interrupt(times, { DATABASE_URL }, expire);
    await untilLogged(survivor, end);
    expect(logged(survivor, end)).toMatchObject([{ job: 'confirm', attempt: times + 1 }]);
  });

  it.skipIf(noRedis).for(ends)('%i times, from Redis, ends in "%s"', async ([times, end]) => {
    const variables = { ...sharedRedis(), DATABASE_URL: await databases[0]!.freshUrl() };
    const redis = new Redis(variables.REDIS_URL);
    onTestFinished(() => redis.disconnect());
    const queue = `${variables.REDIS_PREFIX}:bull:jobs`;
    const expire = async () => {
      const [id] = await redis.lrange(`${queue}:active`, 0, -1);
      await redis.sadd(`${queue}:stalled`, id!);
      await redis.del(`${queue}:${id}:lock`, `${queue}:stalled-check`);
    };
    const survivor = await interrupt(times, variables, expire);
    await untilLogged(survivor, end);
    expect(logged(survivor, end)).toMatchObject([{ job: 'confirm', attempt: times + 1 }]);
  });
});
