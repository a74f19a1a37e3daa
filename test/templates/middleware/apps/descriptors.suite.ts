import { expect, it } from 'vitest';
import { generateMiddleware } from '../../../../src/generate/app.js';
import { buildModel } from '../../../../src/model/index.js';
import { parseSpecs } from '../../../../src/spec/index.js';
import { modelOf } from './support.js';

const byUser = { id: 'rate_limit', config: { rules: [{ limit: 1, window_s: 1, by: 'user' }] } };
const misspelt = {
  id: 'rate_limit',
  config: { rules: [{ operations: ['logni'], limit: 1, window_s: 1 }] },
};

it.each([
  [[{ id: 'cache' }], ['cache', 'auth'], /cache cannot run before auth/],
  [[{ id: 'idempotency' }], ['idempotency', 'auth'], /idempotency cannot run before auth/],
  [[{ id: 'cors' }], ['auth', 'cors'], /auth cannot run before cors/],
  [[byUser], ['rate_limit', 'auth'], /cannot count by user/],
  [[misspelt], [], /logni.* matches no operation/],
])('reports %j in the order %j', (standards, F_api, message) => {
  const { diagnostics } = modelOf([{ id: 'auth' }, ...standards], 'service', {
    composition_order: { F_api },
  });
  expect(diagnostics).toMatchObject([{ message: expect.stringMatching(message) }]);
});

it('rejects settings for tokens beside API keys', () => {
  const config = { type: 'apikey', transport: ['cookie'], issuer: 'login' };
  expect(modelOf([{ id: 'auth', config }], 'app').diagnostics).toMatchObject([
    { message: expect.stringContaining('transport') },
    { message: expect.stringContaining('issuer') },
  ]);
});

it.each([
  [{ type: 'apikey', algorithms: ['RS256'], access_ttl_s: 60 }, ['algorithms', 'access_ttl_s']],
  [{ type: 'apikey', subject_claim: 'id', scope_claims: ['a'] }, ['subject_claim', 'scope_claims']],
  [{ type: 'apikey', audience_claim: 'a', transport: ['bearer'] }, ['audience_claim', 'transport']],
  [{ type: 'apikey', scheme: 'Token' }, []],
  [{ access_ttl_s: 900, audience_claim: 'client_id' }, ['access_ttl_s', 'audience_claim']],
  [{ transport: ['cookie'], scheme: 'Token' }, ['scheme']],
  [{ audience: 'a', audience_claim: 'client_id', scheme: 'Token' }, []],
])("warns that of auth's %j, the keys %j have no effect", (config, keys) => {
  const { diagnostics } = modelOf([{ id: 'auth', config }], 'app');
  expect(diagnostics.map(({ code, message }) => [code, message.split(' ')[0]])).toEqual(
    keys.map((key) => ['standard/no-effect', key]),
  );
});

function withAuth(config: object, file: string, api: object) {
  const specs = {
    'transformations.yaml': { transformations: [{ id: 'auth', config }, { id: 'validation' }] },
    [file]: api,
  };
  const files = Object.entries(specs).map(([name, data]) => [name, JSON.stringify(data)] as const);
  return buildModel(parseSpecs(new Map(files)).specs!);
}

it("rejects one claim for both an account's id and the audience", () => {
  const config = { audience: 'api', subject_claim: 'cid', audience_claim: 'cid', access_ttl_s: 60 };
  expect(withAuth(config, 'api.yaml', { accounts: {} }).diagnostics).toMatchObject([
    { code: 'standard/invalid-config', message: expect.stringContaining('cannot hold both') },
  ]);
});

it("checks an OpenAPI document's HTTP scheme if it is auth's own", () => {
  const { service, diagnostics } = withAuth({ scheme: 'Token' }, 'openapi.yaml', {
    openapi: '3.1.0',
    info: { title: 'Shop', version: '1' },
    security: [{ own: [] }],
    components: { securitySchemes: { own: { type: 'http', scheme: 'token' } } },
    paths: { '/a': { get: { operationId: 'a', responses: { 204: { description: 'Done' } } } } },
  });
  expect([service.operations[0]!.access, diagnostics]).toEqual(['authenticated', []]);
});

it.each([
  [{}, ['auth has no issuer and no audience']],
  [{ issuer: 'login' }, ['auth has no audience']],
  [{ issuer: '${ISSUER}', audience: 'api' }, []],
])('warns of public keys with %j', (claims, warnings) => {
  const config = { algorithms: ['RS256'], ...claims };
  const { diagnostics } = modelOf([{ id: 'auth', config }], 'app');
  expect(diagnostics.map(({ severity, message }) => [severity, message.split(',')[0]])).toEqual(
    warnings.map((message) => ['warning', message]),
  );
});

it.each([
  [{ id: 'timeout' }, []],
  [{ id: 'timeout', config: { default_ms: '${TIMEOUT_MS}' } }, ['ajv']],
  [{ id: 'logging' }, ['pino']],
  [{ id: 'logging', config: { format: 'text' } }, ['pino', 'pino-pretty']],
  [{ id: 'auth' }, ['fast-jwt', 'lru-cache']],
  [{ id: 'auth', config: { type: 'apikey' } }, []],
  [{ id: 'auth', config: { transport: ['cookie'] } }, ['cookie', 'fast-jwt', 'lru-cache']],
  [{ id: 'cache' }, ['ioredis', 'lru-cache']],
])('installs for %j only the packages %j', (standard, packages) => {
  const generated = generateMiddleware(modelOf([standard], 'app').service);
  expect(Object.keys(generated.dependencies).sort()).toEqual(packages);
});
