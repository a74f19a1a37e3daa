import { expect, test } from 'vitest';
import { build } from '../../../src/index.js';
import { projectWith, SERVICE } from '../../support/build.js';
import { runSuite } from '../../verify/support.js';

const API = `
accounts: {}
resources:
  Order:
    fields: { paid: { type: boolean, default: false, readOnly: true } }
  Line: { parent: Order }
operations:
  scaffold: { route: POST /scaffold }
  crash: { route: 'POST /crash/{order_id}' }
  lookup: { route: 'POST /lookup/{user_id}/{line_id}', body: { order_id: { type: string } } }
  refund: { route: 'POST /orders/{order_id}/refund', within: Order }
  ship:
    route: 'POST /orders/{order_id}/ship'
    within: Order
    body: { code: { type: string }, note: { type: string } }
  cancel: { route: 'POST /orders/{order_id}/cancel', within: Order }
`;

const CONDITIONS = {
  crash: '(await env.store.order.find(params.order_id))?.no.such.field',
  lookup: `(await env.store.user.find(params.user_id)) &&
    (await env.store.line.find(params.line_id)).order_id === body.order_id`,
  refund: 'row.paid',
  ship: "row.paid && body.code === 'known' && body.note",
  cancel: 'row.paid',
};

const OVERRIDES = `export const overrides = {
  arrange: {
    async ship({ service, row }) {
      await (await service.env()).store.order.update(row.id, { paid: true });
      return { body: { code: 'known' } };
    },
    async cancel() {},
  },
};`;

test('a custom operation passes only if it succeeds', async () => {
  const custom = Object.entries(CONDITIONS).map(([id, condition]) => [
    `operations/${id}.ts`,
    `import { err, notFound, ok } from '../../domain/index.js';
    export const ${id} = async (env, { params, body, row }) => (${condition} ? ok() : err(notFound()));`,
  ]);
  const project = projectWith({ api: API, custom: Object.fromEntries(custom) });
  project.write(`${SERVICE}/test/custom/overrides.ts`, OVERRIDES);
  await build({ cwd: project.dir });
  const { passed, skipped, failed } = await runSuite(project, {}, ['operations', '-t', 'succeeds']);
  const ids = (names: string[]) =>
    names.flatMap((name) => /^(\w+) succeeds/.exec(name)?.[1] ?? []).sort();
  expect([passed, skipped, failed].map(ids)).toEqual([
    ['lookup', 'ship'],
    ['refund', 'scaffold'],
    ['cancel', 'crash'],
  ]);
  expect(failed.join()).toMatch(/crash returned 500, not 204.\n> POST \/api\/v1\/crash.*\n< 500 {/);
});

test('generated tests run in custom/, and one that fails shows its request', async () => {
  const project = projectWith({
    api: { resources: { Note: { fields: { text: { type: 'string' } } } } },
    custom: {
      'hooks/note.ts':
        "export const hooks = { beforeCreate(_, { values }) { values.text += '!'; } };",
    },
  });
  await build({ cwd: project.dir });
  for (const folder of ['resources', 'access']) {
    const text = project.read(`${SERVICE}/test/${folder}/note.test.ts`);
    project.write(`${SERVICE}/test/custom/${folder}.test.ts`, text);
  }
  const { passed, skipped, failed } = await runSuite(project, {}, ['custom/']);
  expect(skipped).toEqual([]);
  expect(passed).toEqual(expect.arrayContaining(['Note is replaced', 'access to Note get_note']));
  expect(failed).toEqual([
    expect.stringMatching(/^Note is created[^]*> POST \/api\/v1\/notes {"text":.*\n< 201 {.*!"/),
  ]);
});
