import { spawn } from 'node:child_process';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { genCode } from '../../../../src/index.js';
import { builtProject, projectWith, SERVICE, taskflow } from '../../../support/build.js';
import type { Project } from '../../../support/project.js';
import { launch, RunningService, start, transpile } from '../../../support/service.js';
import { User } from '../../../support/users.js';

describe('a service with no API', () => {
  const effects = `
environment_types:
  - id: Settings
    fields:
      - { name: greeting, type: String }
      - { name: api_pin, type: Int, default: 1, secret: true }
      - { name: loud, type: Bool, default: false }
`;
  const routes = `import { once } from 'node:events';
export function registerRoutes(app, env) {
  app.get('/api/v1/settings', (_req, res) => { res.json(env.settings); });
  app.get('/api/v1/slow', async (_req, res) => {
    console.log('slow request began');
    await once(process, 'SIGTERM');
    setTimeout(() => res.json('finished'), 200);
  });
}
`;
  let project: Project;
  beforeAll(async () => {
    project = await builtProject({ effects, custom: { 'routes.ts': routes } });
  });

  it('reads typed settings, from .env too, and finishes running requests when it stops', async () => {
    project.write(`${SERVICE}/.env`, 'LOUD=yes\nGREETING=overruled\n');
    const service = await start(project.service(), { GREETING: 'hi' });
    project.write(`${SERVICE}/.env`, '');
    const user = User.issued(service);
    expect((await user.call('GET', '/settings')).data).toEqual({
      greeting: 'hi',
      api_pin: 1,
      loud: true,
    });

    const slow = user.call('GET', '/slow');
    await vi.waitFor(() => expect(service.output).toContain('slow request began'), 10_000);
    const exitCode = service.stop();
    expect((await slow).data).toBe('finished');
    expect(await exitCode).toBe(0);
  });

  it.each([
    [
      { GREETING: undefined, API_PIN: 'hunter2' },
      'GREETING is not set; API_PIN must be a whole number',
    ],
    [{ PORT: '70000' }, 'PORT must be a whole number from 0 to 65535'],
    [{ NODE_ENV: 'production', JWT_SECRET: undefined }, 'JWT_SECRET'],
    [{ DATABASE_URL: 'mysql://root:hunter2@localhost/db' }, 'DATABASE_URL'],
  ])('ends with one clear line given %o', async (variables, reason) => {
    const service = launch(project.service(), { GREETING: 'hi', ...variables });
    expect(await service.exited).toBe(1);
    expect(service.output).toMatch(/^Cannot start: .*\n$/);
    expect(service.output).toContain(reason);
    expect(service.output).not.toContain('hunter2');
  });

  it('stops gracefully when the signal goes to npm start', async () => {
    const { PATH, HOME } = process.env;
    const env = { PATH, HOME, PORT: '0', GREETING: 'hi', DATABASE_URL: 'sqlite::memory:' };
    const npm = new RunningService(
      spawn('npm', ['start', '--ignore-scripts'], { cwd: project.service(), env }),
    );
    await vi.waitFor(() => expect(npm.output).toContain('listening on'), 60_000);
    expect(await npm.stop()).toBe(0);
  });

  it('reports a port that is in use', async () => {
    const first = await start(project.service(), { GREETING: 'hi' });
    const second = launch(project.service(), { GREETING: 'hi', PORT: new URL(first.origin).port });
    expect(await second.exited).toBe(1);
    await first.stop();
    expect(second.output).toMatch(/^Cannot start: .* is in use; set PORT to another$/m);
  });
});

it('fails closed without its standards', async () => {
  const project = projectWith(taskflow());
  await genCode({ cwd: project.dir });
  expect(Object.values(project.contents(`${SERVICE}/src`)).join()).not.toContain(
    '<<< STANDARDIZATION',
  );
  await transpile(project.service());
  const service = await start(project.service());
  const user = User.issued(service);
  const responses = [
    await user.call('GET', '/projects'),
    await user.call('POST', '/projects', { name: 'P' }),
    await user.call('GET', '/auth/me'),
  ];
  await service.stop();
  expect(responses.map(({ status, body }) => [status, body.code])).toEqual(
    Array(3).fill([401, 'auth/missing_token']),
  );
});
