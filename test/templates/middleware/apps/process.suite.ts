import fs from 'node:fs';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { standards } from '../../../../src/standards/registry.js';
import { freePort } from '../../../support/http.js';
import { Project } from '../../../support/project.js';
import { dropKeys, noRedis, redisVariables } from '../../../support/redis.js';
import { JWT_SECRET } from '../../../support/service.js';
import { bundleOf, tokenOf } from './support.js';

/** Runs a hand-written app in a process of its own, which calls itself in `script`. */
async function run(
  entries: object[],
  script: string,
  variables: object = {},
  project = new Project(),
) {
  project.write(
    'app.mjs',
    `import { once } from 'node:events';
    import express from 'express';
    import { setupErrorHandler, setupMiddleware } from ${JSON.stringify(await bundleOf(entries))};
    const app = express();
    setupMiddleware(app);
    setupErrorHandler(app);
    app.use((req, res, next) => next());
    const server = app.listen(0, '127.0.0.1');
    await once(server, 'listening');
    const call = (path, init) => fetch('http://127.0.0.1:' + server.address().port + path, init);
    ${script}
    server.close().closeAllConnections();`,
  );
  const env = { JWT_SECRET, ...variables };
  const options = { cwd: project.dir, env, extendEnv: false, reject: false, timeout: 60_000 };
  return execa(process.execPath, ['app.mjs'], options);
}

describe('logging', () => {
  it('writes one line for each request and no secret, up to a crash', async () => {
    const token = tokenOf();
    const { stdout, exitCode } = await run(
      [{ id: 'logging' }, { id: 'auth' }],
      `const headers = { authorization: 'Bearer ${token}', 'x-request-id': 'r1' };
      const leaving = new AbortController();
      const left = new Promise((resolve) =>
        app.get('/slow', (req, res) => (res.on('close', resolve), leaving.abort())));
      app.get('/broken', () => {
        throw Object.assign(new Error('upstream failed'), { config: { auth: 'hunter2' } });
      });
      app.get('/last', (req, res) => res.on('close', () => { throw new Error('crash'); }).end());
      await call('/login?password=hunter2');
      await call('/slow', { headers, signal: leaving.signal }).catch(() => left);
      await call('/broken', { headers });
      await call('/last', { headers });`,
    );
    expect(exitCode).toBe(1);
    expect(stdout.split('\n').map((line) => JSON.parse(line))).toMatchObject([
      {
        level: 'info',
        method: 'GET',
        path: '/login',
        status: 401,
        error_code: 'auth/missing_token',
      },
      { path: '/slow', status: 499, aborted: true, caller: 'ann', request_id: 'r1' },
      { request_id: 'r1', err: { stack: expect.stringContaining('upstream failed') } },
      { level: 'error', path: '/broken', status: 500, duration_ms: expect.any(Number) },
      { path: '/last', status: 200 },
    ]);
    expect(stdout).not.toContain('hunter2');
    expect(stdout).not.toContain(token);
  });

  it('writes text at the level that LOG_LEVEL sets, without the fields in redact', async () => {
    const config = { format: 'text', level: 'error', redact: ['request_id'] };
    const { stdout } = await run([{ id: 'logging', config }], `await call('/page');`, {
      LOG_LEVEL: 'INFO',
    });
    expect(stdout).toMatch(
      /^\[[\d:.]+\] INFO: request .*"path":"\/page".*"request_id":"\[Redacted\]"/,
    );
  });
});

it('keeps a development secret across runs, and out of git', async () => {
  const project = new Project();
  await run([{ id: 'auth' }], '', { JWT_SECRET: '' }, project);
  const token = tokenOf({}, { key: project.read('.data/jwt-secret') });
  const script = `const headers = { authorization: 'Bearer ${token}' };
    console.log((await call('/', { headers })).status);`;
  expect((await run([{ id: 'auth' }], script, { JWT_SECRET: '' }, project)).stdout).toBe('404');
  expect(fs.statSync(project.path('.data/jwt-secret')).mode & 0o077).toBe(0);
  expect(project.read('.data/.gitignore')).toBe('*\n');
});

describe('an app with every standard ends once its server has closed', () => {
  const all = standards.filter(({ needsApi }) => !needsApi).map(({ id }) => ({ id }));
  const script = `const headers = { authorization: 'Bearer ${tokenOf()}', 'idempotency-key': 'k' };
    app.all('/', (req, res) => res.json(1));
    for (const method of ['POST', 'GET']) console.log((await call('/', { method, headers })).status);`;
  const ended = { exitCode: 0, stdout: '200\n200', stderr: '' };

  it.skipIf(noRedis)('with Redis', async () => {
    const variables = { ...redisVariables(), LOG_LEVEL: 'silent' };
    expect(await run(all, script, variables)).toMatchObject(ended);
    await dropKeys(variables);
  });

  it('with a Redis that is not there', async () => {
    const variables = { REDIS_URL: `redis://127.0.0.1:${await freePort()}`, LOG_LEVEL: 'silent' };
    expect(await run(all, script, variables)).toMatchObject(ended);
  });
});
