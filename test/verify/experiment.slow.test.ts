import { execa } from 'execa';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { build } from '../../src/index.js';
import { versionFiles } from '../../src/pipeline/version-files.js';
import { experiment } from '../../src/verify/experiment.js';
import { coverageOf } from '../../src/verify/findings.js';
import { Host } from '../../src/verify/host.js';
import type { Fixture } from '../../src/verify/service-pair.js';
import { fixtureOf } from '../../src/verify/services.js';
import { projectWith, SERVICE, taskflow } from '../support/build.js';
import { Project, scratchFolder } from '../support/project.js';
import { start, transpile } from '../support/service.js';

const ROUTES = `import express, { type Express } from 'express';
export function registerRoutes(app: Express): void {
  const admin = express.Router();
  admin.delete('/users/:id', (_req, res) => {
    res.json({ gone: true });
  });
  app.use('/admin', admin);
}
`;

const noJq = (await execa('jq', ['--version'], { reject: false })).failed;
if (noJq && process.env.STDGEN_REQUIRE_SERVERS === '1')
  throw new Error('Tests need jq on the PATH');

const specs = taskflow({ without: ['metrics'] });
const project = projectWith({ ...specs, custom: { ...specs.custom, 'routes.ts': ROUTES } });
let fixture: Fixture;

/** Middleware code that runs before the standards, with `req`, `res` and `context` in scope. */
const sabotage = (code: string) => project.write('sabotage.js', code);
const tamperWith = (operation: string, change: string) =>
  sabotage(`const json = res.json;
    res.json = (body) => {
      if (context.operation?.id === '${operation}') { ${change} }
      return json.call(res, body);
    };`);

/** Keeps the experiment to one group of operations, which makes it quick. */
function run(group?: string, runs = 0, seed = 1) {
  const operations = fixture.service.operations.filter(
    (each) => !group || each.group === group || ['register', 'create_project'].includes(each.id),
  );
  return experiment(
    {
      ...fixture,
      service: {
        ...fixture.service,
        operations,
        resources: group ? [] : fixture.service.resources,
      },
    },
    { seed, runs },
  );
}

beforeAll(async () => {
  await build({ cwd: project.dir });
  const { service, plain } = versionFiles(project.version());
  // One pair of processes serves all tests, so the code is read for each request.
  const code = `(await import('node:fs')).readFileSync(${JSON.stringify(project.path('sabotage.js'))}, 'utf8')`;
  project.replace(
    `${SERVICE}/src/main.ts`,
    'const app = express();',
    `const app = express();
     app.use(async (req, res, next) => {
       const { contextOf } = await import('./engine/runtime/request-context.js');
       new Function('req', 'res', 'context', ${code})(req, res, contextOf(req));
       next();
     });`,
  );
  project.replace(
    `${SERVICE}/src/middleware/auth.ts`,
    'if (contextOf(req).caller)',
    'if (req.skipsAuth || contextOf(req).caller)',
  );
  const standardized = new Host('standardized', project.service(), scratchFolder());
  const plainHost = new Host('plain', new Project(Object.fromEntries(plain)).dir, scratchFolder());
  fixture = await fixtureOf(service, standardized, plainHost);
});
beforeEach(() => sabotage(''));
afterAll(() => Promise.all([fixture.standardized.stop(), fixture.plain.stop()]));

test('TaskFlow passes, and each of its operations is reached with success', async () => {
  const findings = await run(undefined, 2);
  expect(findings.counterexample).toBe(undefined);
  expect(findings.cases).toBe(1 + 3 + 5 + 2);
  expect(coverageOf(fixture.service, findings).missed).toEqual([]);
});

test('a seed gives the same findings again', async () => {
  const { service } = fixture;
  const operations = service.operations.filter(({ id }) =>
    /^(register|(create|get)_project)$/.test(id),
  );
  const again = (seed: number) =>
    experiment(
      { ...fixture, service: { ...service, operations, resources: [] } },
      { seed, runs: 1 },
    );
  const first = await again(5);
  expect(await again(5)).toEqual(first);
  expect(await again(7)).not.toEqual(first);
});

test('a dropped field is caught, and the failing sequence is shrunk', async () => {
  tamperWith('get_task', 'if (body.data) delete body.data.priority;');
  const { message, commands } = (await run('task')).counterexample!;
  expect(message).toMatch(/^get_task: .*required property 'priority'/);
  const requests = commands.slice(1).map((line) => /"\$BASE"'([^']*)/.exec(line)![1]);
  expect(requests).toEqual([
    '/api/v1/auth/register',
    '/api/v1/auth/login',
    '/api/v1/projects',
    '/api/v1/projects/',
    '/api/v1/projects/',
  ]);
});

test.skipIf(noJq)('the curl commands reproduce the failure', async () => {
  tamperWith('get_task', 'if (body.data) delete body.data.priority;');
  const { commands } = (await run('task')).counterexample!;
  await transpile(project.service());
  const service = await start(project.service());
  const script = execa('sh', ['-e'], {
    input: commands.join('\n'),
    env: { BASE: service.origin, no_proxy: '*' },
  });
  const { stdout } = await script.finally(() => service.stop());
  expect(stdout).toMatch(/^HTTP\/1.1 200[^]*"title"/);
  expect(stdout).not.toContain('priority');
});

test.each([
  [
    'a changed value',
    'body.data?.name && (body.data.name = "x")',
    /data\.name is "x" with the standards, and "\w+" without/,
  ],
  [
    'a changed status',
    'if (res.statusCode === 201) res.status(200)',
    /does not list the status 200/,
  ],
  [
    'an id of another row',
    'body.data && (body.data.id = context.caller.id)',
    /data\.id is .* with the standards/,
  ],
  ['data beside an error', 'body.data ??= {}', /envelope is wrong: an error has data/],
  ['a lost request id', 'res.removeHeader("x-request-id")', /x-request-id header is missing/],
])('%s is caught', async (_, change, message) => {
  tamperWith('create_project', change);
  expect((await run('none')).counterexample?.message).toMatch(message);
});

test('auth that skips an operation is caught', async () => {
  sabotage(`req.skipsAuth = req.path === '/api/v1/projects';`);
  expect((await run('none')).counterexample?.message).toMatch(/^create_project: /);
});

test('auth that lets anybody into an operation is caught', async () => {
  sabotage(
    `if (req.path === '/api/v1/projects' && !req.headers.authorization) context.caller = { id: 'guest', scopes: [] };`,
  );
  expect((await run('none')).counterexample?.message).toMatch(
    /^create_project: a request with no token got \d+.*, not auth\/missing_token/,
  );
});

test('auth that skips a hand-written route is caught', async () => {
  sabotage(`req.skipsAuth = req.url.startsWith('/admin');`);
  const { message, commands } = (await run('none')).counterexample!;
  expect(message).toBe(
    'DELETE /admin/users/1: a request with no token got 200, not auth/missing_token.',
  );
  expect(commands).toHaveLength(2);
});
