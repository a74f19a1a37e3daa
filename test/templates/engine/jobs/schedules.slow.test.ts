// Services run on a shifted clock, which starts a few seconds before the time in question.
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { builtProject } from '../../../support/build.js';
import { shiftedClock } from '../../../support/clock.js';
import { databases } from '../../../support/postgres.js';
import { dropKeys, noRedis, redisVariables } from '../../../support/redis.js';
import { start, type RunningService } from '../../../support/service.js';

/** More than an instance takes to notice a time that is due. */
const SETTLE_MS = 2500;

async function serviceWith(schedules: Record<string, string | undefined>): Promise<string> {
  const entries = Object.entries(schedules);
  const jobs = entries.map(([id, schedule]) => [
    id,
    {
      attempts: 2,
      payload: { kind: { default: id } },
      schedule,
      timezone: schedule && 'America/New_York',
    },
  ]);
  const custom = entries.map(([id]) => [
    `jobs/${id}.ts`,
    `export const ${id} = async (env, { kind }) => {
      if (env.call.logFields.attempt === 1) throw new Error('once');
      env.logger.info({ kind }, 'ran');
    };`,
  ]);
  const specs = { api: { jobs: Object.fromEntries(jobs) }, custom: Object.fromEntries(custom) };
  return (await builtProject({ standards: ['logging'], ...specs })).service();
}

let [dir, unscheduled] = ['', ''];
beforeAll(async () => {
  dir = await serviceWith({ early: '30 1 * * *', late: '30 2 * * *' });
  unscheduled = await serviceWith({ early: undefined, late: '0 4 * * *' });
});

const stores = [
  ...databases.map((each) => ({ ...each, withRedis: false })),
  { ...databases[0]!, name: 'Redis', available: !noRedis, withRedis: true },
];

describe.for(stores.filter(({ available }) => available))(
  'with $name',
  ({ freshUrl, withRedis }) => {
    async function fleet() {
      const redis = withRedis ? redisVariables() : undefined;
      const variables = { DATABASE_URL: await freshUrl(), ...redis };
      const all: RunningService[] = [];
      onTestFinished(async () => {
        await Promise.all(all.map((each) => each.stop()));
        if (redis) await dropKeys(redis);
      });
      const runs = () =>
        all
          .flatMap((each) => each.logLines())
          .flatMap(({ msg, kind }) => (msg === 'ran' ? [kind] : []));

      /** Runs two instances from `time` on, until the runs so far are these and no more follow. */
      async function expectFrom(time: string, expected: string[], build = dir, visitor?: string) {
        const clock = shiftedClock(time);
        const pair = await Promise.all([1, 2].map(() => start(build, { ...variables, ...clock })));
        all.push(...pair);
        if (visitor) await (await start(visitor, { ...variables, ...clock })).stop();
        await vi.waitFor(() => expect(runs().sort()).toEqual(expected), 30_000);
        await sleep(SETTLE_MS);
        await Promise.all(pair.map((each) => each.stop()));
        expect(runs().sort()).toEqual(expected);
      }
      return { expectFrom, redis };
    }

    it('runs once across instances, not again after a restart, and once for missed days', async () => {
      const { expectFrom } = await fleet();
      await expectFrom('2027-01-10T01:00:00-05:00', []);
      await expectFrom('2027-01-10T01:29:56-05:00', ['early']);
      await expectFrom('2027-01-10T01:30:20-05:00', ['early']);
      await expectFrom('2027-01-14T12:00:00-05:00', ['early', 'early', 'late']);
    });

    it('runs a time that the clocks skip an hour later', async () => {
      const { expectFrom } = await fleet();
      await expectFrom('2027-03-14T01:45:00-05:00', []);
      await expectFrom('2027-03-14T03:15:00-04:00', []);
      await expectFrom('2027-03-14T03:29:57-04:00', ['late']);
      await expectFrom('2027-03-15T01:29:57-04:00', ['early', 'late']);
    });

    it('runs a time that occurs twice once', async () => {
      const { expectFrom } = await fleet();
      await expectFrom('2027-11-07T01:00:00-04:00', []);
      await expectFrom('2027-11-07T01:29:57-04:00', ['early']);
      await expectFrom('2027-11-07T01:30:05-05:00', ['early']);
      await expectFrom('2027-11-07T02:29:57-05:00', ['early', 'late']);
    });

    it('loses no run to another build that starts and stops beside it', async () => {
      const { expectFrom } = await fleet();
      await expectFrom('2027-01-10T01:29:45-05:00', ['early'], dir, unscheduled);
    });

    it('follows a build that changes one schedule and drops another', async () => {
      const { expectFrom, redis } = await fleet();
      await expectFrom('2027-01-10T01:00:00-05:00', []);
      await expectFrom('2027-01-10T01:10:00-05:00', [], unscheduled);
      await expectFrom('2027-01-10T03:00:00-05:00', [], unscheduled);
      await expectFrom('2027-01-10T03:59:57-05:00', ['late'], unscheduled);
      if (!redis) return;
      const client = new Redis(redis.REDIS_URL);
      expect(await client.zrange(`${redis.REDIS_PREFIX}:bull:jobs:repeat`, 0, -1)).toEqual([
        'late',
      ]);
      await client.quit();
    });
  },
);
