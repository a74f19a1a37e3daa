import { createSigner } from 'fast-jwt';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { applyToApp, removeFromApp } from '../../src/index.js';
import { standards } from '../../src/standards/registry.js';
import type { Project } from '../support/project.js';
import { compile, JWT_SECRET, type RunningService } from '../support/service.js';
import { legacyShop, modernApi, typedService } from './sample-apps.js';
import { appProject, drift, listen, run, sources } from './support.js';

const AUTH_ONLY = 'transformations: [{ id: auth, applies_to: { include: [/api/*] } }]';

const running: RunningService[] = [];
afterAll(() => Promise.all(running.map((app) => app.stop())));

async function start(project: Project, script: string) {
  running.push(await run(project, script));
  return running.at(-1)!;
}

/** Every standard that an app can have; all but the first three under `/api` only. */
function allStandards(): string {
  const config: Record<string, object> = {
    rate_limit: { rules: [{ limit: 3, window_s: 600, by: 'ip' }] },
  };
  const transformations = standards
    .filter(({ needsApi, always, id }) => !needsApi && !always && id !== 'secrets')
    .map(({ id }) => ({ id, config: config[id], applies_to: { include: ['/api/*'] } }));
  return JSON.stringify({ transformations });
}

async function expectSameApartFromEnvelope(
  [before, after]: RunningService[],
  path: string,
  form: 'data' | 'details' | 'as it was',
) {
  const request = path === '/echo' ? (['POST', path, { json: [1] }] as const) : undefined;
  const [was, is] = await Promise.all(
    [before!, after!].map((app) => (request ? app.call(...request) : app.call('GET', path))),
  );
  const headers = ({ headers }: typeof was & {}) =>
    [...headers].filter(([name]) => !/^(date|content-length|etag|x-request-id)$/.test(name));
  expect(is!.status).toBe(was!.status);
  expect(headers(is!)).toEqual(headers(was!));
  expect(is!.headers.get('x-request-id')).toBeTruthy();
  if (form === 'as it was') expect(is!.text).toBe(was!.text);
  else if (form === 'data') expect(is!.body).toMatchObject({ success: true, data: was!.body });
  else expect(is!.body.error.details).toEqual([was!.body]);
}

describe('an Express 4 app in CommonJS', () => {
  const apps: RunningService[] = [];
  let project: Project;
  let original: Record<string, string>;

  beforeAll(async () => {
    project = appProject(legacyShop, 4);
    original = sources(project);
    apps.push(await start(project, 'bin/www'));
    await applyToApp({ cwd: project.dir });
    apps.push(await start(project, 'bin/www'));
  });

  it.each([
    ['/items/7', 'data'],
    ['/strict?a[b]=1', 'data'],
    ['/either', 'data'],
    ['/echo', 'data'],
    ['/jsonp', 'data'],
    ['/order', 'data'],
    ['/items/0', 'details'],
    ['/own/unknown', 'details'],
    ['/clash', 'details'],
    ['/either?text=hi', 'as it was'],
    ['/empty', 'as it was'],
    ['/csv', 'as it was'],
    ['/hook', 'as it was'],
    ['/health', 'as it was'],
    ['/rpc/ping', 'as it was'],
  ] as const)('answers %s the same (%s)', (path, form) =>
    expectSameApartFromEnvelope(apps, path, form),
  );

  it("keeps the call's value and the app's own messages", async () => {
    await apps[1]!.call('GET', '/order');
    await expect.poll(() => apps[1]!.output).toContain('the call gave res: true');
    expect((await apps[1]!.call('GET', '/clash')).body.error.message).toBe('Taken');
  });

  it("answers what the app's own handlers leave", async () => {
    expect((await apps[1]!.call('GET', '/strict/')).code).toBe('route/not_found');
    const malformed = { body: '{', headers: { 'content-type': 'application/json' } };
    expect((await apps[1]!.call('POST', '/echo', malformed)).code).toBe('request/malformed');
  });

  it.each(['/rejects', '/items/bad'])('answers 500 when %s rejects, and lives on', async (path) => {
    const { status, code, text } = await apps[1]!.call('GET', path);
    expect([status, code]).toEqual([500, 'internal/error']);
    expect(text).not.toContain('secret');
    expect((await apps[1]!.call('GET', '/items/7')).status).toBe(200);
  });

  it('needs no package, passes the check, and is removed byte for byte', async () => {
    expect(project.read('package.json')).toBe('{}\n');
    expect(await drift(project)).toEqual([]);
    expect((await applyToApp({ cwd: project.dir })).changes).toEqual([]);
    await removeFromApp({ cwd: project.dir });
    expect(sources(project)).toEqual(original);
    expect(project.has('standards')).toBe(false);
  });

  it('takes every other standard, selected by path', async () => {
    project.write('specs/transformations.yaml', allStandards());
    project.replace(
      'app.js',
      "require('./routes')(app)",
      "app.use('/api', (req, res) => res.json(require('./standards').contextOf(req).caller.id))\nrequire('./routes')(app)",
    );
    await applyToApp({ cwd: project.dir });
    const app = await start(project, 'bin/www');
    const token = createSigner({ key: JWT_SECRET, expiresIn: '5m' })({ sub: 'ann' });
    const headers = { origin: 'https://shop.test' };
    const answer = await app.call('GET', '/api/me', { token, headers });
    expect(answer.data).toBe('ann');
    expect(answer.headers.get('access-control-allow-origin')).toBe(headers.origin);
    expect(answer.headers.get('x-content-type-options')).toBe('nosniff');
    expect((await app.call('GET', '/api/me')).code).toBe('auth/missing_token');
    expect((await app.call('GET', '/items/7')).status).toBe(200);
    for (let count = 0; count < 2; count++) await app.call('GET', '/api/me', { token });
    expect((await app.call('GET', '/api/me', { token })).code).toBe('rate_limit/exceeded');
  });
});

it('answers for an Express 4 app that has no route', async () => {
  const code = `const app = require('express')();\n${listen('app')}`;
  const project = appProject({ 'app.js': code }, 4);
  await applyToApp({ cwd: project.dir });
  const { body } = await (await start(project, 'app.js')).call('GET', '/');
  expect([body.error.code, typeof body.meta.request_id]).toEqual(['route/not_found', 'string']);
});

describe('an Express 5 app in ES modules', () => {
  const apps: RunningService[] = [];

  beforeAll(async () => {
    const project = appProject({ ...modernApi, 'specs/transformations.yaml': AUTH_ONLY });
    apps.push(await start(project, 'src/server.js'));
    await applyToApp({ cwd: project.dir, entry: 'src/app.js' });
    apps.push(await start(project, 'src/server.js'));
  });

  it.each(['/Case', '/admin/stats'])('answers %s the same', (path) =>
    expectSameApartFromEnvelope(apps, path, 'data'),
  );

  it('serves a route that another file attaches later, with one envelope', async () => {
    expect((await apps[1]!.call('GET', '/late')).data).toEqual([3]);
    expect((await apps[1]!.call('GET', '/case')).code).toBe('route/not_found');
  });

  it("keeps our own errors from the app's error handler", async () => {
    const { status, code } = await apps[1]!.call('GET', '/api/me');
    expect([status, code]).toEqual([401, 'auth/missing_token']);
  });
});

describe('a TypeScript app', () => {
  const shared = { rootDir: 'src', outDir: 'dist', skipLibCheck: true, types: ['node'] };
  const strict = { strict: true, noUnusedLocals: true, noUnusedParameters: true };

  it.each([
    ['ES5 without interop', { target: 'ES5', module: 'commonjs', declaration: true }, true],
    ['strict ES2023', { target: 'ES2023', module: 'NodeNext', ...strict }, false],
    [
      'erasable syntax',
      { target: 'ES2023', module: 'NodeNext', ...strict, erasableSyntaxOnly: true },
      false,
    ],
  ])('compiles and runs under %s', async (_, options, unchecked) => {
    const project = appProject({
      ...typedService,
      ...('erasableSyntaxOnly' in options && {
        'src/server.ts': typedService['src/server.ts'].replace(
          "express = require('express')",
          "express from 'express'",
        ),
      }),
      'tsconfig.json': JSON.stringify({ compilerOptions: { ...shared, ...options } }),
      'specs/transformations.yaml': allStandards(),
    });
    await applyToApp({ cwd: project.dir });
    expect(project.read('src/standards/index.ts').includes('@ts-nocheck')).toBe(unchecked);
    await compile(project.dir);
    const app = await start(project, 'dist/server.js');
    expect((await app.call('GET', '/books')).data).toEqual([{ kind: 'novel' }]);
    expect((await app.call('GET', '/books/1')).body.error.message).toBe('No such book');
    expect((await app.call('GET', '/nowhere')).code).toBe('route/not_found');
    expect((await app.call('GET', '/api/me')).code).toBe('auth/missing_token');
  });
});
