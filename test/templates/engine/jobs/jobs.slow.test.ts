import { afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { builtProject } from '../../../support/build.js';
import {
  dropKeys,
  noRedis,
  noRedisServer,
  PrivateRedis,
  redisVariables,
} from '../../../support/redis.js';
import { start, type RunningService } from '../../../support/service.js';
import { typeErrors } from '../../../support/type-errors.js';
import { User } from '../../../support/users.js';

const api = `
resources:
  Order:
    fields:
      name: { type: string }
      fails: { type: integer, default: 0 }
jobs:
  confirm_order:
    attempts: 2
    payload:
      name: { type: string }
      fails: { type: integer }
      channel: { enum: [mail, text], default: mail }
`;

const custom = {
  'hooks/order.ts': `import { err, forbidden } from '../../domain/index.js';
import type { OrderHooks } from '../../domain/resources.js';

export const hooks: OrderHooks = {
  async beforeCreate(env, { values: { name, fails } }) {
    await env.enqueue('confirm_order', { name, fails });
    // A job that was released too early would have ample time to run.
    await new Promise((resolve) => setTimeout(resolve, 30));
    if (name === 'rejected') return err(forbidden());
    // @ts-expect-error -- the payload is typed
    if (name === 'never') await env.enqueue('confirm_order', { name });
  },
};
`,
  'jobs/confirm-order.ts': `import type { Job } from '../../domain/index.js';

export const confirmOrder: Job<'confirm_order'> = async (env, { name, fails, channel }) => {
  if (Number(env.call.logFields?.attempt) <= fails) throw new Error('not yet');
  if (name === 'slow') {
    env.logger.info({}, 'begun');
    await new Promise((resolve) => setTimeout(resolve, 1000));
  }
  const stored = await env.store.order.count({ name });
  env.logger.info({ name, stored, channel: channel.toUpperCase() }, 'confirmed');
};
`,
};

let dir: string;
let running: RunningService[] = [];
beforeAll(async () => {
  dir = (
    await builtProject({ standards: ['logging', 'auth', 'validation'], api, custom })
  ).service();
});
afterEach(async () => {
  await Promise.all(running.map((service) => service.stop()));
  running = [];
});

async function instance(variables?: Record<string, string>) {
  const service = await start(dir, variables);
  running.push(service);
  return service;
}

const order = (service: RunningService, name: string, fails = 0) =>
  User.issued(service).call(
    'POST',
    '/orders',
    { name, fails },
    { headers: { 'x-request-id': name } },
  );
const logged = (message: string) =>
  running.flatMap((service) => service.logLines()).filter(({ msg }) => msg === message);
const until = (message: string, count: number) =>
  vi.waitFor(() => expect(logged(message)).toHaveLength(count), 30_000);

it('types enqueue and the job', () => {
  expect(typeErrors([dir])).toEqual([]);
});

it("runs a job in the process after the commit, never after a rollback, under the request's id", async () => {
  const service = await instance();
  expect((await order(service, 'rejected')).status).toBe(403);
  await order(service, 'kept');
  await until('confirmed', 1);
  expect(logged('confirmed')).toMatchObject([
    { name: 'kept', stored: 1, channel: 'MAIL', request_id: 'kept', job: 'confirm_order' },
  ]);

  await order(service, 'flaky', 1);
  await order(service, 'hopeless', 9);
  await until('job failed for good', 1);
  await until('confirmed', 2);
  await order(service, 'slow');
  expect(await service.stop()).toBe(0);
  expect(logged('confirmed').map(({ name }) => name)).toEqual(['kept', 'flaky', 'slow']);
  expect(logged('job failed for good')).toMatchObject([{ request_id: 'hopeless', attempt: 2 }]);
});

describe.skipIf(noRedis)('with Redis', () => {
  it('runs each job once between two instances, and retries one whose instance was killed', async () => {
    const variables = redisVariables();
    const [one, two] = await Promise.all([instance(variables), instance(variables)]);
    const names = ['a', 'b', 'c', 'd', 'e', 'f'];
    await Promise.all(names.map((name, index) => order(index % 2 ? one : two, name)));
    await order(one, 'rejected');
    await until('confirmed', names.length);

    await two.stop();
    await order(one, 'survivor', 1);
    await until('job failed, and will be tried again', 1);
    await one.stop('SIGKILL');
    await instance(variables);
    await until('confirmed', names.length + 1);
    expect(
      logged('confirmed')
        .map(({ request_id }) => request_id)
        .sort(),
    ).toEqual([...names, 'survivor']);
    await Promise.all(running.map((service) => service.stop()));
    await dropKeys(variables);
  });
});

it.skipIf(noRedisServer)(
  'runs jobs in the process while Redis is down, and lets those from Redis finish as it stops',
  async () => {
    const redis = await PrivateRedis.start();
    let service: RunningService;
    try {
      service = await instance(redisVariables(redis.url));
      await order(service, 'slow');
      await until('begun', 1);
    } finally {
      await redis.stop();
    }
    expect((await order(service, 'outage')).status).toBe(201);
    expect(await service.stop()).toBe(0);
    expect(logged('Redis did not take a job, so it runs in this process')).toHaveLength(1);
    expect(
      logged('confirmed')
        .map(({ name }) => name)
        .sort(),
    ).toEqual(['outage', 'slow']);
  },
);
