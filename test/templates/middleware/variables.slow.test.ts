import { describe, expect, it, onTestFinished } from 'vitest';
import { parse, stringify } from 'yaml';
import { applyToApp, build, check, genCode, verify } from '../../../src/index.js';
import { appProject, listen, run } from '../../app/support.js';
import { projectWith, SERVICE } from '../../support/build.js';
import type { Project } from '../../support/project.js';
import { launch, start, transpile } from '../../support/service.js';
import { typeErrors } from '../../support/type-errors.js';

const json = { email: 'ann@example.com', password: 'a long password' };

async function serve(project: Project, variables: Record<string, string>) {
  await transpile(project.service());
  const service = await start(project.service(), variables);
  onTestFinished(async () => void (await service.stop()));
  return service;
}

describe('a service whose shared standards have variables', () => {
  const shared = Object.entries({
    auth: {
      issuer: 'https://${TENANT}.test/',
      audience: '${AUDIENCE:-file://audience.txt}',
      audience_claim: 'client_id',
      subject_claim: '${SUBJECT_CLAIM}',
      scope_claims: ['realm_access.roles'],
      scheme: 'Token',
      access_ttl_s: '${TOKEN_TTL_S:-900}',
    },
    logging: { level: '${LEVEL:-info}', redact: '${REDACT:-}' },
    validation: { max_body_bytes: '${MAX_BYTES}' },
    rate_limit: { rules: [{ limit: '${LIMIT}', window_s: 60, by: '${LIMIT_BY:-ip}' }] },
    cache: { ttl_s: '${OVERRIDDEN}' },
    idempotency: { ttl_s: '${TTL_S}' },
    timeout: { default_ms: '${TIMEOUT_MS}' },
    retry: { backoff: '${BACKOFF:-constant}' },
    secrets: {},
  }).map(([id, config]) => ({ id, config }));

  function notes(): Project {
    const project = projectWith({
      effects: { environment_types: [{ id: 'All', fields: [{ name: 'seats', type: 'Int' }] }] },
      api: {
        service: { prefix: '/api' },
        accounts: {},
        resources: {
          Note: { fields: { text: { type: 'string' } }, access: { delete: ['scope:admin'] } },
        },
      },
    });
    const transformations = [{ id: 'cache', config: { ttl_s: '${TTL_S}' } }];
    project.write('base/transformations.yaml', stringify({ transformations: shared }));
    project.write('specs/transformations.yaml', stringify({ extends: '../base', transformations }));
    return project;
  }

  const variables = {
    SEATS: '1',
    TENANT: 'acme',
    SUBJECT_CLAIM: 'uid',
    MAX_BYTES: '200',
    LIMIT: '50',
    TTL_S: '5',
    TIMEOUT_MS: '60000',
  };

  it('lists them, stops without them, and runs with them', async () => {
    const project = notes();
    await build({ cwd: project.dir });
    expect(typeErrors([project.service()])).toEqual([]);
    expect(await check({ cwd: project.dir })).toMatchObject({ ok: true });
    expect(project.read(`${SERVICE}/.env.example`)).toContain(
      '# Sets auth.access_ttl_s.\n# TOKEN_TTL_S=900\n',
    );
    expect(project.read(`${SERVICE}/README.md`)).toMatch(/`TTL_S` .* idempotency.* and cache/);
    expect(project.read(`${SERVICE}/openapi.json`)).not.toContain('${');
    const report = parse(project.read('artifacts/v1/gen/standardization-report.yaml'));
    expect(report.standards_applied).toContainEqual(
      expect.objectContaining({ name: 'cache', variables: { ttl_s: '${TTL_S}' } }),
    );

    project.write(`${SERVICE}/audience.txt`, 'web,mobile\n');
    project.write(`${SERVICE}/ttl.txt`, '77\n');
    const service = await serve(project, { ...variables, TOKEN_TTL_S: 'file://ttl.txt' });
    const failed = launch(project.service(), { ...variables, SEATS: '', TTL_S: '', LIMIT: 'many' });
    expect(await failed.exited).toBe(1);
    expect(failed.output).toBe(
      'Cannot start: SEATS is not set; LIMIT is not valid: rate_limit.rules.0.limit must be integer; TTL_S is not set\n',
    );

    const account = await service.call('POST', '/api/auth/register', { json });
    const { data, headers } = await service.call('POST', '/api/auth/login', { json });
    expect([data.expires_in, headers.get('ratelimit-limit')]).toEqual([77, '50']);
    expect(
      JSON.parse(Buffer.from(data.access_token.split('.')[1], 'base64url').toString()),
    ).toMatchObject({
      iss: 'https://acme.test/',
      client_id: ['web', 'mobile'],
      uid: account.data.id,
    });

    const { createClient } = await import(project.path('artifacts/v1/gen/client/src/index.ts'));
    const client = createClient({ baseUrl: service.origin, token: data.access_token });
    const statusOf = async (text: string) =>
      (await client.createNote({ body: { text } })).response.status;
    expect([await statusOf('short'), await statusOf('long'.repeat(50))]).toEqual([201, 413]);
  });

  it('passes its own tests and verify, on placeholder values and on what the user sets', async () => {
    const project = notes();
    await build({ cwd: project.dir });
    const own = "variables: { TENANT: 'mine' },";
    project.replace(`${SERVICE}/test/custom/overrides.ts`, /\/\/ variables.*/, own);
    await verify({ cwd: project.dir, seed: 1, runs: 1 });
    const report = parse(project.read('artifacts/v1/gen/standardization-report.yaml'));
    expect(report.naturality).toMatchObject({ status: 'passed', operations_not_reached: [] });
  });

  it('issues tokens that no cache may keep while it is plain too', async () => {
    const project = notes();
    await genCode({ cwd: project.dir });
    const service = await serve(project, { ...variables, AUDIENCE: 'web', TOKEN_TTL_S: '60' });
    await service.call('POST', '/api/auth/register', { json });
    const login = await service.call('POST', '/api/auth/login', { json });
    const { refresh_token } = login.body;
    const refresh = await service.call('POST', '/api/auth/refresh', { json: { refresh_token } });
    for (const { body, headers } of [login, refresh]) {
      expect([body.expires_in, headers.get('cache-control')]).toEqual([60, 'no-store']);
    }
    const me = await service.call('GET', '/api/auth/me');
    expect(me.headers.get('www-authenticate')).toBe('Token');
  });
});

it('limits an upload by a variable', async () => {
  const project = projectWith({
    standards: [{ id: 'validation', config: { max_body_bytes: '${MAX_BYTES}' } }],
  });
  const post = {
    operationId: 'upload',
    requestBody: { content: { 'text/plain': { schema: { type: 'string' } } } },
    responses: { 204: { description: 'Stored' } },
  };
  const info = { title: 'Files', version: '1' };
  project.write(
    'specs/openapi.yaml',
    stringify({ openapi: '3.1.0', info, paths: { '/': { post } } }),
  );
  await build({ cwd: project.dir });
  const service = await serve(project, { MAX_BYTES: '4' });
  const statusOf = async (body: string) => (await service.call('POST', '/', { body })).status;
  expect([await statusOf('four'), await statusOf('seven')]).toEqual([501, 413]);
});

it('reads variables in a CommonJS app on Express 4, after its own .env', async () => {
  const rules = [{ limit: '${LIMIT}', window_s: 60 }];
  const server = `const express = require('express');
const app = express();
process.loadEnvFile('.env');
app.get('/', (req, res) => res.json(1));
${listen('app')};
`;
  const spec = stringify({ transformations: [{ id: 'rate_limit', config: { rules } }] });
  const project = appProject(
    { 'server.js': server, 'specs/transformations.yaml': spec, '.env': '' },
    4,
  );
  await applyToApp({ cwd: project.dir });
  await expect(run(project, 'server.js')).rejects.toThrow('LIMIT is not set');
  project.write('.env', 'LIMIT=7\n');
  const app = await run(project, 'server.js');
  onTestFinished(async () => void (await app.stop()));
  expect((await app.call('GET', '/')).headers.get('ratelimit-limit')).toBe('7');
});
