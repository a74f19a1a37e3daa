import { expect, it } from 'vitest';
import { runBeforeList } from '../../../../templates/service/src/engine/resources/list-hook.js';

const run = (beforeList: (env: unknown, event: any) => unknown) =>
  runBeforeList({} as any, { beforeList: (...args) => void beforeList(...args) }, undefined, {
    where: {},
    and: [{ pay: { gt: 1 } }],
    page: 1,
    size: 1,
  });

it.each<(where: any) => unknown>([
  (where) => where.pay,
  (where) => 'pay' in where,
  (where) => Object.hasOwn(where, 'pay'),
  (where) => Object.keys(where),
  (where) => delete where.pay,
])('rejects an operator that would get round %s', async (look) => {
  await expect(run((_env, { where }) => look(where))).rejects.toMatchObject({
    error: { details: [{ field: 'pay', code: 'not_allowed' }] },
  });
});

it.each<(event: any) => unknown>([
  ({ where }) => (where.status ??= 'open'),
  ({ where }) => (where.pay ??= { lt: 5 }),
  ({ where, and }) => [where.pay, and.length],
])('allows an operator beside %s', async (look) => {
  expect(await run((_env, event) => look(event))).toBeUndefined();
});
