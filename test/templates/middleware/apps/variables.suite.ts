import { describe, expect, it } from 'vitest';
import { generateMiddleware } from '../../../../src/generate/app.js';
import { generateService } from '../../../../src/generate/index.js';
import { standInsOf } from '../../../../src/generate/tests/stand-ins.js';
import { valueOf } from '../../../../src/model/standards/deferred-values.js';
import { deferredOf } from '../../../../src/model/standards/lookup.js';
import { parseSpecs } from '../../../../src/spec/index.js';
import { standards } from '../../../../src/standards/registry.js';
import { readConfig } from '../../../../templates/service/src/engine/runtime/config-reader.js';
import { Platform } from '../../../../templates/service/src/engine/runtime/platform.js';
import { EXPRESS_VERSIONS, modelOf, serveApp, tokenOf } from './support.js';

const VARIABLE = '${VALUE}';

describe('at start', () => {
  const rules = [
    { limit: '${LIMIT}', window_s: '${WINDOW_S:-60}' },
    { limit: 2, window_s: 60 },
  ];
  const spec = [
    { id: 'auth', config: { issuer: 'https://${TENANT}.${DOMAIN:-test}/', audience: '${APIS}' } },
    { id: 'rate_limit', config: { rules } },
    { id: 'retry', config: { backoff: '${BACKOFF:-constant}' } },
  ];

  it.each(EXPRESS_VERSIONS)('runs one build with two configs on Express %i', async (_, express) => {
    const staging = { TENANT: 'staging', APIS: 'shop', LIMIT: '2' };
    const live = { TENANT: 'live', DOMAIN: 'example', APIS: 'blog, shop', LIMIT: '1' };
    const seen = async (variables: Record<string, string>, iss: string) => {
      const app = await serveApp(spec, { express, variables });
      const { status, headers } = await app.get('/', { token: tokenOf({ iss, aud: 'shop' }) });
      return [status, headers.get('ratelimit')?.replace(/;t=.*/, '')];
    };
    expect(await seen(staging, 'https://staging.test/')).toEqual([200, '"2-in-60s-by-ip";r=1']);
    expect(await seen(live, 'https://live.example/')).toEqual([200, '"1-in-60s-by-ip";r=0']);
    expect((await seen(live, 'https://staging.test/'))[0]).toBe(401);
  });

  it('names every missing or bad variable in one message, and no value', async () => {
    const variables = {
      TENANT: '',
      APIS: ',',
      LIMIT: 'hunter2',
      WINDOW_S: '0',
      BACKOFF: 'hunter2',
    };
    await expect(serveApp(spec, { variables })).rejects.toMatchObject({
      name: 'StartError',
      message: [
        'TENANT is not set',
        'APIS is not valid: auth.audience must not have fewer than 1 items',
        'LIMIT is not valid: rate_limit.rules.0.limit must be integer',
        'WINDOW_S is not valid: rate_limit.rules.0.window_s must be >= 1',
        'BACKOFF is not valid: retry.backoff must be one of constant, exponential, fibonacci',
      ].join('; '),
    });
  });

  it.each<[string, object, string, unknown]>([
    ['cache', { ttl_s: VARIABLE }, ' 30\n', 30],
    ['cache', { ttl_s: '${VALUE}00' }, '3', 300],
    ['cache', { ttl_s: VARIABLE }, '0x10', undefined],
    ['cache', { ttl_s: VARIABLE }, '1.5', undefined],
    ['compression', { min_bytes: VARIABLE }, ' ', undefined],
    ['logging', { redact: VARIABLE }, 'pin', ['pin']],
    ['logging', { redact: VARIABLE }, 'pin, user.*,', ['pin', 'user.*']],
    ['logging', { redact: VARIABLE }, 'pin,two words', undefined],
    ['auth', { issuer: VARIABLE }, '12', '12'],
    ['auth', { issuer: '$${A}$x${VALUE}$' }, '${B}', '${A}$x${B}$'],
    ['auth', { audience: VARIABLE }, 'a,b', ['a', 'b']],
    ['auth', { audience: ['a', VARIABLE] }, 'o=acme,c=nz', 'o=acme,c=nz'],
  ])('reads %s %j with %j as %j, as the build does', (id, config, text, expected) => {
    const deferred = deferredOf(modelOf([{ id, config }], 'app').service)[0]!;
    const { key, parts, schema } = deferred;
    const start = () =>
      readConfig(new Platform({ VALUE: text }), (read) => read(key, parts, schema as any));
    if (expected === undefined) return expect(start).toThrow(/^VALUE is not valid/);
    expect([start(), valueOf(deferred, new Map([['VALUE', text]]))]).toEqual([expected, expected]);
  });
});

describe('at build', () => {
  const keys = standards.flatMap(({ id, config, fixed = [] }) =>
    Object.keys(config).map((key) => ({ id, key, isFixed: [...fixed, 'rules'].includes(key) })),
  );

  it.each(keys)('$id takes a variable for $key, or explains why not', ({ id, key, isFixed }) => {
    const { service, diagnostics } = modelOf([{ id, config: { [key]: VARIABLE } }], 'service');
    const errors = diagnostics.filter(({ severity }) => severity === 'error');
    expect(errors.map(({ code }) => code)).toEqual(isFixed ? ['variable/not-allowed'] : []);
    if (isFixed) return expect(errors[0]!.message).toContain(`${key} cannot be a variable`);

    const { generated } = generateService(service, { standardized: true });
    const mentions = [...generated].filter(([, text]) => text.includes(VARIABLE));
    expect(mentions.map(([file]) => file)).toEqual([]);
    expect(generated.get('gen/typescript/.env.example')).toMatch(
      new RegExp(`# Sets ${id}.${key} \\(.*required\\).\\n# VALUE=\\n`),
    );
    const { parts, schema } = deferredOf(service)[0]!;
    const underTest = new Platform(standInsOf(service));
    expect(readConfig(underTest, (read) => read(key, parts, schema as any))).toBeDefined();
  });

  const rule = (more: object) => ({ config: { rules: [{ limit: 1, window_s: 1, ...more }] } });

  it.each<[string, object, string, RegExp]>([
    ['cache', { config: { ttl_s: '${TTL:-0}' } }, 'variable/invalid-default', /ttl_s must be >= 1/],
    ['cache', { config: { ttl_s: '${TTL:-}' } }, 'variable/invalid-default', /must be integer/],
    ['rate_limit', rule({ by: '${BY:-key}' }), 'variable/invalid-default', /one of ip, user/],
    ['cache', { config: { ttl_s: '${T:-file://ttl}' } }, 'variable/invalid-default', /integer/],
    ['cache', { config: { ttl_s: '${TTL:60}' } }, 'variable/malformed', /starts no variable/],
    ['cache', { config: { ttl_s: '${A:-${B}}' } }, 'variable/malformed', /starts no variable/],
    ['cache', { enabled: VARIABLE }, 'variable/not-allowed', /enabled cannot be a variable/],
    ['auth', { config: { algorithms: ['HS256', VARIABLE] } }, 'variable/not-allowed', /\[1\]/],
    ['auth', { config: { issuer: '${ISSUER' } }, 'variable/unusable', /is used as text/],
    ['auth', { config: { issuer: '${ISSUER:-}' } }, 'variable/unusable', /default .* cannot be/],
    ['auth', { applies_to: { exclude: ['/${OPEN}'] } }, 'variable/unusable', /cannot be a var/],
    ['rate_limit', rule({ operations: ['/${PATH}'] }), 'variable/unusable', /cannot be a var/],
  ])('%s with %j reports %s', (id, entry, code, message) => {
    expect(modelOf([{ id, ...entry }], 'app').diagnostics).toMatchObject([
      { code, message: expect.stringMatching(message) },
    ]);
  });

  it('explains that a variable needs quotes inside braces', () => {
    const text = 'transformations:\n  - id: cache\n    config: { ttl_s: ${TTL} }\n';
    const { diagnostics } = parseSpecs(new Map([['transformations.yaml', text]]));
    expect(diagnostics[0]!.message).toMatch(/a variable needs quotes/);
  });

  it('generates no code for variables in an app that has none', () => {
    const { service } = modelOf([{ id: 'auth', config: { issuer: '$${literal}' } }], 'app');
    const { files } = generateMiddleware(service);
    expect(files.get('index.ts')).toContain("issuer: '${literal}'");
    expect([...files.keys()].filter((file) => file.includes('config'))).toEqual([]);
  });
});
