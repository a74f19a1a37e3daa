import { afterAll, beforeAll, expect, it } from 'vitest';
import { builtProject } from '../../../support/build.js';
import { start, type RunningService } from '../../../support/service.js';
import { typeErrors } from '../../../support/type-errors.js';
import { User } from '../../../support/users.js';

const api = `
resources:
  Box:
    fields: { label: { type: string, optional: true } }
  Part:
    parent: Box
    batch: true
    fields:
      code: { type: string, unique: true }
      count: { type: integer, default: 1 }
      pin: { type: string, writeOnly: true, optional: true }
`;
const effects = `error_types: [{ id: PartError, variants: [{ name: Banned, message: { en: Banned, ja: 禁止 } }] }]`;
const custom = {
  'hooks/part.ts': `import { PartError } from '../../domain/errors.js';
import { err } from '../../domain/index.js';
import type { PartHooks } from '../../domain/resources.js';

export const hooks: PartHooks = {
  afterCreate(_env, { row }) {
    if (row.code === 'bug') throw new Error('hunter2');
    if (row.code === 'banned') return err(PartError.banned());
  },
};
`,
};

let dir: string;
let service: RunningService;
let user: User;
let parts: string;
beforeAll(async () => {
  dir = (await builtProject({ api, effects, custom })).service();
  service = await start(dir);
  user = User.issued(service);
  parts = `/boxes/${(await user.create('/boxes', {})).id}/parts`;
});
afterAll(() => service.stop());

it('compiles', () => expect(typeErrors([dir])).toEqual([]));

it('gives each item its row or its error, and stores just the good ones', async () => {
  const items = [
    { code: 'a', pin: '1' },
    { code: 'a' },
    { count: 'x' },
    5,
    { code: 'nul\0' },
    { code: 'banned' },
    { code: 'bug' },
    { code: 'z', count: 2 },
  ];
  const response = await user.call(
    'POST',
    `${parts}/batch`,
    { items },
    { headers: { 'accept-language': 'ja' } },
  );
  expect(response).toMatchObject({ status: 200, data: { total: 8, succeeded: 2, failed: 6 } });
  const { results } = response.data;
  expect(results.map(({ index, status, error }: any) => [index, status, error?.code])).toEqual([
    [0, 201, undefined],
    [1, 409, 'resource/conflict'],
    [2, 422, 'validation/failed'],
    [3, 422, 'validation/failed'],
    [4, 422, 'validation/failed'],
    [5, 400, 'part/banned'],
    [6, 500, 'internal/error'],
    [7, 201, undefined],
  ]);
  expect(results[2].error.details.map(({ field }: any) => field)).toEqual(['code', 'count']);
  expect(results[5].error.message).toBe('禁止');
  expect(response.text).not.toContain('hunter2');
  expect((await user.call('GET', parts)).data.items).toEqual([results[0].data, results[7].data]);
  expect(results[0].data.count).toBe(1);
});

it('finds a bad item behind a hundred problems of others', async () => {
  const noisy = Object.fromEntries(
    Array.from({ length: 150 }, (_, index) => [`unknown${index}`, 1]),
  );
  const { data } = await user.call('POST', `${parts}/batch`, {
    items: [noisy, { code: 'b', count: 'x' }],
  });
  expect(data.results.map(({ status }: any) => status)).toEqual([422, 422]);
});

it('rejects as a whole what is wrong as a whole', async () => {
  const before = (await user.call('GET', parts)).data.total;
  const items = Array.from({ length: 101 }, (_, index) => ({ code: `c${index}` }));
  const one = { items: items.slice(0, 1) };
  const responses = [
    await user.call('POST', `${parts}/batch`, { items }),
    await user.call('POST', `${parts}/batch`, { items: [] }),
    await user.call('POST', `${parts}/batch`, { ...one, 'items.7': 1 }),
    await User.anonymous(service).call('POST', `${parts}/batch`, one),
    await User.issued(service).call('POST', `${parts}/batch`, one),
    await user.call('POST', '/boxes/none/parts/batch', one),
    await user.call('POST', '/boxes/batch', one),
  ];
  expect(responses.map(({ status }) => status)).toEqual([422, 422, 422, 401, 403, 404, 405]);
  expect((await user.call('GET', parts)).data.total).toBe(before);
});
