import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { build } from '../../../src/index.js';
import { builtProject, SERVICE } from '../../support/build.js';
import { hasPostgres, postgresUrl } from '../../support/postgres.js';
import type { Project } from '../../support/project.js';
import { dropKeys, noRedis, redisVariables } from '../../support/redis.js';
import { transpile, type RunningService } from '../../support/service.js';
import { User } from '../../support/users.js';
import { API, instance, logged, PATIENCE, SPECS } from './shop.js';

const CLIENTS = 3;
const MAX_ROUNDS = 2000;
const OLD_FIELDS = ['created_at', 'id', 'name', 'updated_at'];
const NEW_FIELDS = [...OLD_FIELDS, 'note', 'priority'].sort();

/** Two more fields, and a job that the old build does not know. */
async function nextRelease(): Promise<Project> {
  const project = await builtProject(SPECS);
  const fields =
    'note: { type: string, optional: true }\n      priority: { type: integer, default: 3 }';
  project.write(
    'specs/api.yaml',
    `${API.replace('fields:', `fields:\n      ${fields}`)}  announce: {}\n`,
  );
  project.write(
    `${SERVICE}/src/custom/jobs/announce.ts`,
    'export const announce = async () => {};',
  );
  project.replace(
    `${SERVICE}/src/custom/hooks/order.ts`,
    'await env.enqueue(',
    "await env.enqueue('announce', {});\nawait env.enqueue(",
  );
  await build({ cwd: project.dir });
  await transpile(project.service());
  return project;
}

it.skipIf(!hasPostgres || noRedis)(
  'two instances go through a release and back, under load',
  { timeout: 240_000 },
  async () => {
    const [oldBuild, newBuild] = [await builtProject(SPECS), await nextRelease()];
    const redis = redisVariables();
    onTestFinished(() => dropKeys(redis));
    const variables = { ...redis, DATABASE_URL: await postgresUrl(), STOP_DELAY_MS: '1500' };
    const fieldsOf = new Map<RunningService, string[]>();
    const launch = async (project: Project) => {
      const service = await instance(variables, project);
      fieldsOf.set(service, project === newBuild ? NEW_FIELDS : OLD_FIELDS);
      return service;
    };
    const slots = [await launch(oldBuild), await launch(oldBuild)];

    // The load balancer: it sends only to instances that said "ready" when it last asked.
    let ready = [...slots];
    let isOver = false;
    const balancer = (async () => {
      for (; !isOver; await sleep(50)) {
        const asked = [...slots];
        const probes = await Promise.all(
          asked.map((each) => each.call('GET', '/readyz').catch(() => undefined)),
        );
        ready = asked.filter((_, at) => probes[at]?.status === 200);
      }
    })();

    const problems: string[] = [];
    const served = new Map<RunningService, number>();
    const created: string[] = [];
    let hits = 0;
    async function client(number: number) {
      const user = User.issued(slots[0]!);
      let turn = number;
      const send = async (method: string, path: string, json?: object, key?: string) => {
        const service = (user.service = ready[turn++ % ready.length]!);
        const response = await user.call(method, path, json, {
          headers: key ? { 'idempotency-key': key } : {},
        });
        if (response.status >= 300) throw new Error(`${method} ${path}: ${response.text}`);
        served.set(service, (served.get(service) ?? 0) + 1);
        if (response.headers.get('x-cache') === 'HIT') hits++;
        for (const row of response.data.items ?? [response.data]) {
          expect(Object.keys(row).sort()).toEqual(fieldsOf.get(service));
        }
        return response.data;
      };
      for (let round = 1; !isOver && round <= MAX_ROUNDS; round++) {
        const name = `${number}-${round}`;
        const { id } = await send('POST', '/orders', { name }, name);
        created.push(name);
        for (const expected of [name, `${name}!`]) {
          // Each read goes to the other instance, which may find the last one's entry.
          for (let read = 0; read < 3; read++) {
            const { total, items } = await send('GET', '/orders?size=1&sort=-created_at');
            expect([total, items[0].name]).toEqual([round, expected]);
          }
          await send('PATCH', `/orders/${id}`, { name: `${name}!` });
        }
        await sleep(20);
      }
    }
    const clients = Array.from({ length: CLIENTS }, (_, number) =>
      client(number).catch((error) => void problems.push(`${error} ${error.cause ?? ''}`)),
    );

    const all = [...slots];
    const jobsDone = (job: string) =>
      all.flatMap((each) => logged(each, 'job done')).filter((line) => line.job === job);
    const underLoad = (service: RunningService) =>
      expect
        .poll(() => problems.length > 0 || (served.get(service) ?? 0) > 50, PATIENCE)
        .toBe(true);
    try {
      await underLoad(slots[0]!);
      for (const [step, project] of [newBuild, newBuild, oldBuild, oldBuild].entries()) {
        expect(await slots[step % 2]!.stop()).toBe(0);
        all.push((slots[step % 2] = await launch(project)));
        await underLoad(all.at(-1)!);
      }
    } finally {
      isOver = true;
      await Promise.all([balancer, ...clients]);
    }

    expect(problems).toEqual([]);
    expect(hits).toBeGreaterThan(0);
    const confirmed = () =>
      all
        .flatMap((each) => logged(each, 'confirmed'))
        .map(({ name }) => name)
        .sort();
    await expect.poll(confirmed, PATIENCE).toEqual(created.sort());

    // The jobs that only the new build knows have waited for it.
    const announced = all
      .slice(2, 4)
      .flatMap((each) => logged(each, 'request'))
      .filter(({ status }) => status === 201);
    await Promise.all(slots.map((each) => each.stop('SIGINT')));
    all.push(await launch(newBuild));
    await expect.poll(() => jobsDone('announce').length, PATIENCE).toBe(announced.length);
    expect(all.flatMap((each) => each.logLines()).filter(({ level }) => level === 'error')).toEqual(
      [],
    );
  },
);
