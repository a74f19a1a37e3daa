import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { builtProject } from '../../../../support/build.js';
import { databases } from '../../../../support/postgres.js';
import { start } from '../../../../support/service.js';
import { Client } from './client.js';
import { rareRestores, scenario } from './commands.js';
import { Model } from './model.js';
import { toRequest } from './requests.js';
import { resources } from './spec.js';

const seed = Number(process.env.MODEL_SEED ?? 1);
const numRuns = Number(process.env.MODEL_RUNS ?? 7);

const OPERATORS = 'eq ne in null gt gte lt lte starts_with contains search'.split(' ');
const OUTCOMES = [
  ...OPERATORS.map((operator) => `found by ${operator}`),
  ...['403 no claim', '403 read', '403 delete', '404 no row', '422 id'],
  ...['409 duplicate handle', '409 duplicate series,number', '409 restrict'],
  ...['409 restoring series,number', '409 hidden target', 'restored several', 'child left hidden'],
  ...['412 update', '412 delete', '412 restore', 'current ETag'],
  ...['soft cascade', 'hard cascade', 'cleared customer_id', 'cleared tag_ids'],
  ...['two levels', 'unreadable in tag', 'unreadable in tags', 'three pages', 'write in a walk'],
];

const services = new Map();
beforeAll(async () => {
  const project = await builtProject({ api: { resources } });
  for (const { name, freshUrl } of databases.filter(({ available }) => available)) {
    services.set(name, await start(project.service(), { DATABASE_URL: await freshUrl() }));
  }
});
afterAll(() => Promise.all([...services.values()].map((service) => service.stop())));

let runs = 0;

async function run(commands, reach) {
  // New tenants stand in for an empty database. Ann is in both, so only the claim separates them.
  const [ours, theirs] = [`a${++runs}`, `b${runs}`];
  const users = [
    { sub: 'ann', org_id: ours },
    { sub: 'bob', org_id: ours },
    { sub: 'ann', org_id: theirs },
    { sub: 'ann' },
  ];
  const model = new Model(reach);
  const clients = [...services].map(([name, service]) => new Client(name, service));

  async function send(request) {
    const expected = model.handle(request);
    await Promise.all(clients.map((client) => client.check(request, expected)));
    return expected;
  }

  async function perform({ between = [], ...command }) {
    const request = toRequest(command, model, users);
    const first = request && (await send(request));
    const writes = [...between];
    for (let after = first?.data?.next; after;) {
      const write = writes.length > 0 && (await perform(writes.shift()));
      if (write?.status < 300) reach('write in a walk');
      after = (await send({ ...request, after })).data?.next;
    }
    return first;
  }

  for (const command of commands) await perform(command);

  // Finds the wrong writes that no later command happened to read.
  for (const { type, id, values, parentId, creator, tenant } of model.rows) {
    const user = { sub: creator, org_id: tenant };
    const [key, parentKey] = [values.handle ?? id, model.row(parentId)?.values.handle];
    await send({ user, type, key, parentKey, action: resources[type].audit ? 'history' : 'get' });
  }
}

it('answers random writes and queries as the model does, on each database', async () => {
  const reached = new Set();
  const property = fc.asyncProperty(scenario, (commands) =>
    run(commands, (outcome) => reached.add(outcome)),
  );
  // Shrinking over HTTP takes minutes. A failure lists the writes that led to it instead.
  await fc.assert(property, { seed, numRuns, examples: [[rareRestores]], endOnFailure: true });
  expect(OUTCOMES.filter((outcome) => !reached.has(outcome))).toEqual([]);
});
