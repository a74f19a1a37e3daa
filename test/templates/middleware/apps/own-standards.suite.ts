import { expect, it } from 'vitest';
import { EXPRESS_VERSIONS, serveApp, tokenOf, type AppOptions } from './support.js';

const own = (standards: Record<string, [yaml: object, code: string]>) => ({
  standards: Object.keys(standards),
  files: Object.fromEntries(
    Object.entries(standards).flatMap(([id, [yaml, code]]) => [
      [`${id}/standard.yaml`, JSON.stringify({ id, ...yaml })],
      [`${id}/middleware.ts`, code],
    ]),
  ),
});

const tenant = own({
  tenant: [
    {
      config: { header: { type: 'string', default: 'X-Org' }, prefix: { type: 'string' } },
      errors: [{ code: 'tenant/missing', http_status: 400, message: 'Send {header}' }],
      headers: { request: [{ name: '{header}', required: true }], response: ['X-Seen-{header}'] },
      env: { tenant: 'The tenant.' },
    },
    `import { RequestValue, ServiceError } from 'stdgen/standard';
     export const tenant = new RequestValue();
     export default ({ header, prefix = '' }) => async (req, res, next) => {
       if (!req.get(header)) throw new ServiceError({ code: 'tenant/missing', payload: { header } });
       tenant.set(req, prefix + req.get(header));
       next();
     };`,
  ],
});

const tenantApp = (standards: object[], options: AppOptions = {}) => {
  let calls = 0;
  return serveApp(standards, {
    ...options,
    rest: tenant,
    routes: (app, { json, envFor }) =>
      app.all(
        /.*/,
        json((req) => `${envFor(req).tenant} ${++calls}`),
      ),
  });
};
const as = (org: string, more = {}) => ({ token: tokenOf(), headers: { 'x-org': org, ...more } });

it.each(EXPRESS_VERSIONS)('rejects, and gives its value, on Express %i', async (_, express) => {
  const config = { prefix: '${ORG_PREFIX}' };
  const entry = { id: 'tenant', config, applies_to: { exclude: ['/open'] } };
  const app = await tenantApp([entry], { express, variables: { ORG_PREFIX: 'eu-' } });
  const missing = await app.get();
  expect([missing.status, missing.body.error.message]).toEqual([400, 'Send X-Org']);
  expect((await app.get('/', as('acme'))).data).toBe('eu-acme 1');
  expect((await app.get('/open', as('acme'))).data).toBe('undefined 2');
  expect((await app.get('/health')).status).toBe(200);
});

it("keeps each tenant's idempotency keys apart", async () => {
  const app = await tenantApp([{ id: 'auth' }, { id: 'tenant' }, { id: 'idempotency' }]);
  const results = [];
  for (const org of ['a', 'b', 'a']) {
    results.push((await app.post('/', as(org, { 'idempotency-key': 'k' }))).data);
  }
  expect(results).toEqual(['a 1', 'b 2', 'a 1']);
});

it('lets other origins read the headers that it sets', async () => {
  const variables = { ALLOWED_ORIGINS: '*' };
  const app = await tenantApp([{ id: 'cors' }, { id: 'tenant' }], { variables });
  const { headers } = await app.get('/', as('acme', { origin: 'http://page.test' }));
  expect(headers.get('access-control-expose-headers')).toContain('X-Seen-X-Org');
});

it('runs before or after auth, and around outbound calls', async () => {
  const note = (name: string) =>
    `import { contextOf } from 'stdgen/standard';
     export default () => (req, res, next) => {
       res.append('X-Steps', '${name}:' + contextOf(req).caller?.id);
       next();
     };`;
  const rest = own({
    late: [{ inside: ['auth'] }, note('late')],
    early: [{ outside: ['auth'] }, note('early')],
    audit: [
      {},
      `export function aroundCalls(_, service) {
         const mode = service.variable('AUDIT');
         return async ({ kind, name }, proceed) => [mode, kind, name, await proceed()].join(' ');
       }`,
    ],
  });
  const app = await serveApp(
    ['auth', 'late', 'early', 'audit'].map((id) => ({ id })),
    {
      rest,
      variables: { AUDIT: 'on' },
      routes: (app, { json, outbound }) =>
        app.get(
          '/',
          json((req) => outbound(req, 'rates', async () => 'done')),
        ),
    },
  );
  const { headers, data } = await app.get('/', { token: tokenOf() });
  expect([headers.get('x-steps'), data]).toEqual([
    'early:undefined, late:ann',
    'on outbound rates done',
  ]);
  expect((await app.get()).headers.get('x-steps')).toBe('early:undefined');
});

it('stops the start if the default export returns no middleware', async () => {
  const rest = own({ wrong: [{}, 'export default function wrong() {}'] });
  await expect(serveApp([{ id: 'wrong' }], { rest })).rejects.toThrow(
    /wrong must return a function/,
  );
});

it('converts a variable by the type that its schema implies', async () => {
  const config = {
    level: { enum: [1, 2] },
    mode: { anyOf: [{ type: 'integer' }, { type: 'boolean' }] },
    limits: { type: 'object', additionalProperties: { type: 'integer' } },
  };
  const rest = own({ echo: [{ config }, 'export default (c) => (req, res) => res.json(c);'] });
  const given = { level: '${A:-2}', mode: '${B}', limits: { eu: '${B}' } };
  const app = await serveApp([{ id: 'echo', config: given }], { rest, variables: { B: '5' } });
  expect((await app.get()).body).toEqual({ level: 2, mode: 5, limits: { eu: 5 } });
});
