import { expect, it } from 'vitest';
import { generateMiddleware } from '../../../src/generate/index.js';
import { modelOf } from './support.js';

const byUser = { id: 'rate_limit', config: { rules: [{ limit: 1, window_s: 1, by: 'user' }] } };
const misspelt = {
  id: 'rate_limit',
  config: { rules: [{ operations: ['logni'], limit: 1, window_s: 1 }] },
};

it.each([
  [[{ id: 'cache' }], ['cache', 'auth'], /cache cannot stand outside auth/],
  [[{ id: 'idempotency' }], ['idempotency', 'auth'], /idempotency cannot stand outside auth/],
  [[{ id: 'cors' }], ['auth', 'cors'], /auth cannot stand outside cors/],
  [[byUser], ['rate_limit', 'auth'], /cannot count by user/],
  [[misspelt], [], /logni.* matches no operation/],
])('reports %j in the order %j', (standards, F_api, message) => {
  const { diagnostics } = modelOf([{ id: 'auth' }, ...standards], 'service', {
    composition_order: { F_api },
  });
  expect(diagnostics).toMatchObject([{ message: expect.stringMatching(message) }]);
});

it('refuses settings for tokens beside API keys', () => {
  const config = { type: 'apikey', transport: ['cookie'], issuer: 'login' };
  expect(modelOf([{ id: 'auth', config }], 'app').diagnostics).toMatchObject([
    { message: expect.stringContaining('transport') },
    { message: expect.stringContaining('issuer') },
  ]);
});

it.each([
  [{ id: 'timeout' }, []],
  [{ id: 'logging' }, ['pino']],
  [{ id: 'logging', config: { format: 'text' } }, ['pino', 'pino-pretty']],
  [{ id: 'auth' }, ['fast-jwt', 'lru-cache']],
  [{ id: 'auth', config: { type: 'apikey' } }, []],
  [{ id: 'auth', config: { transport: ['cookie'] } }, ['cookie', 'fast-jwt', 'lru-cache']],
  [{ id: 'cache' }, ['ioredis', 'lru-cache']],
])('gives %j only the packages %j', (standard, packages) => {
  const generated = generateMiddleware(modelOf([standard], 'app').service);
  expect(Object.keys(generated.packages).sort()).toEqual(packages);
});
