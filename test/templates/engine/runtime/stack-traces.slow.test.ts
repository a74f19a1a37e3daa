import { spawn } from 'node:child_process';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { build } from '../../../../src/index.js';
import { projectWith, SERVICE } from '../../../support/build.js';
import type { Project } from '../../../support/project.js';
import { JWT_SECRET, RunningService } from '../../../support/service.js';
import { User } from '../../../support/users.js';

const API = `
version: "1.0"
service: { name: shop, prefix: /api/v1 }
resources:
  Item: { path: /items, fields: { name: { type: string } } }
operations:
  crash: { route: POST /crash }
`;

const CUSTOM = {
  'routes.ts': `import type { Express } from 'express';
import type { Env } from '../domain/index.js';

export function registerRoutes(app: Express, _env: Env): void {
  app.get('/api/v1/own', () => {
    throw new Error('route broke');
  });
  const formatted: string[] = [];
  app.get('/api/v1/formatted', (_req, res) => {
    Error.prepareStackTrace = (error) => String(formatted.push(error.message));
    res.json(formatted);
  });
}
`,
  'operations/crash.ts': `interface Unused {
  erased: 'so that the lines of the .js file differ';
}

export const crash = async (): Promise<never> => {
  throw Object.assign(new Error('operation broke'), { status: 404 });
};
`,
};

describe.each([
  ['the built-in logger', ['auth', 'validation']],
  ['the logging standard', ['logging', 'auth', 'validation']],
])('under npm start, with %s', (_name, standards) => {
  let project: Project;
  let service: RunningService;
  let user: User;

  beforeAll(async () => {
    project = projectWith({ api: API, standards, custom: CUSTOM });
    await build({ cwd: project.dir });
    const { PATH, HOME } = process.env;
    const env = { PATH, HOME, JWT_SECRET, PORT: '0', DATABASE_URL: 'sqlite::memory:' };
    // Its prestart script compiles with tsc.
    service = new RunningService(spawn('npm', ['start'], { cwd: project.service(), env }));
    await vi.waitFor(() => expect(service.output).toContain('listening on'), 110_000);
    service.origin = /listening on (http:[/\d.:]+)/.exec(service.output)![1]!;
    user = User.issued(service);
  });
  afterAll(() => service?.stop());

  it.each([
    ['GET', '/own', 'src/custom/routes.ts', 'route broke'],
    ['POST', '/crash', 'src/custom/operations/crash.ts', 'operation broke'],
  ])('the log of %s %s names the line of %s', async (method, path, file, message) => {
    const lines = project.read(`${SERVICE}/${file}`).split('\n');
    const line = lines.findIndex((text) => text.includes(message)) + 1;
    expect((await user.call(method, path)).status).toBe(500);
    await vi.waitFor(() => {
      const logged = service.logLines().find(({ err }) => err?.message === message);
      expect(logged.err.stack).toContain(`${file}:${line}:`);
    }, 10_000);
  });

  it('formats no stack for an expected error', async () => {
    await user.call('GET', '/formatted');
    const responses = [
      await user.call('GET', '/items/00000000-0000-4000-8000-000000000000'),
      await user.call('GET', '/nowhere'),
      await user.call('PUT', '/items'),
      await user.call('POST', '/items', { name: 1 }),
      await user.call('GET', '/items', undefined, { token: 'bad' }),
      await User.anonymous(service).call('GET', '/items'),
    ];
    expect(responses.map(({ status }) => status)).toEqual([404, 404, 405, 422, 401, 401]);
    expect((await user.call('GET', '/formatted')).data).toEqual([]);
    await user.call('GET', '/own');
    expect((await user.call('GET', '/formatted')).data).toContain('route broke');
  });
});
