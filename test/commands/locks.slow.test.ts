import fs from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { adopt, applyToApp, build, check, checkApp, regenerate } from '../../src/index.js';
import { appProject } from '../app/support.js';
import { brief } from '../spec/support.js';
import type { Project } from '../support/project.js';
import { builtProject, lineOf, OWN_ROUTES, rejection, REPORT, SERVICE } from './support.js';

const SPEC = 'specs/transformations.yaml';
const ORG = `transformations:
  - { id: auth, locked: true }
  - { id: response_format, locked: true }
  - { id: logging }
  - { id: validation }
`;
const waiving = (id: string) =>
  `transformations: [{ id: ${id}, waiver: { reason: Agreed, until: 2131-03-01 } }]`;

function extendOrg(project: Project, own = ''): { cwd: string } {
  project.write('org.yaml', ORG);
  project.write(SPEC, `extends: ../org.yaml\n${own}`);
  return { cwd: project.dir };
}

afterEach(() => void vi.useRealTimers());

test('the files that enforce a lock cannot be adopted, by the snapshot alone', async () => {
  const project = await builtProject();
  const options = { ...extendOrg(project), reason: 'Ours' };
  await build(options);
  fs.rmSync(project.path('specs'), { recursive: true });
  for (const file of [
    'src/main.ts',
    'src/middleware/setup.ts',
    'src/middleware/auth/jwt.ts',
    'src/engine/pipeline/scope.ts',
    'src/engine/runtime/signing-keys.ts',
    'src/engine/resources/access.ts',
  ]) {
    expect(await rejection(adopt({ ...options, file }))).toContain(
      `lock/adopted ${SERVICE}/${file}:1:1`,
    );
  }
  await adopt({ ...options, file: 'src/middleware/logging.ts' });
  await adopt({ ...options, file: 'src/engine/http/docs-pages.ts' });
  expect(await check(options)).toMatchObject({ exitCode: 0, diagnostics: [] });
  expect(await check({ ...options, require: './org.yaml' })).toMatchObject({ exitCode: 1 });
});

test("an earlier adoption needs the project's own waiver, which ends on its date", async () => {
  const project = await builtProject();
  const file = 'src/middleware/auth.ts';
  await adopt({ cwd: project.dir, file, reason: 'Ours' });
  const options = extendOrg(project);
  const rejected = [2, `lock/adopted ${SERVICE}/${file}:1:1`];
  expect(await rejection(build(options))).toEqual(rejected);
  project.write('team.yaml', `extends: ./org.yaml\n${waiving('auth')}`);
  project.write(SPEC, 'extends: ../team.yaml');
  expect(await rejection(build(options))).toEqual(rejected);

  extendOrg(project, waiving('auth'));
  await build(options);
  const report = parse(project.read(REPORT));
  expect(report).toMatchObject({
    waivers: [
      { standard: 'auth', reason: 'Agreed', until: '2131-03-01', waives: [`adopts ${file}`] },
    ],
    locked: ['auth', 'response_format'],
  });
  expect(report.public_operations).toContainEqual({
    id: 'publish_note',
    method: 'POST',
    path: '/api/v1/publish',
  });

  vi.setSystemTime('2131-03-01T23:59:59Z');
  expect(await check(options)).toMatchObject({ exitCode: 0, diagnostics: [] });
  vi.setSystemTime('2131-03-02T00:00:00Z');
  const { exitCode, diagnostics } = await check(options);
  expect([exitCode, ...brief(diagnostics)]).toEqual([
    1,
    'lock/expired-waiver transformations.yaml:2:31',
  ]);
  expect((await build(options)).changes).toEqual([]);
  expect((await regenerate(options)).changes).toEqual([]);
});

test('stdgen-ignore needs a waiver, and a waiver needs something to waive', async () => {
  const project = await builtProject();
  const options = extendOrg(project, waiving('response_format'));
  expect(brief((await build(options)).diagnostics)).toContain(
    'lock/no-effect transformations.yaml:2:42',
  );
  project.replace(OWN_ROUTES, "  app.get('/ping'", "  // stdgen-ignore\n  app.get('/ping'");
  expect((await build(options)).diagnostics).toEqual([]);
  extendOrg(project);
  const line = lineOf(project, OWN_ROUTES, 'res.json');
  expect(await rejection(build(options))).toEqual([2, `lock/ignored-send ${OWN_ROUTES}:${line}:1`]);
});

test('a hand-written app is held to the same locks, and its check names each change', async () => {
  const project = appProject({
    'app.js': `const app = require('express')();\napp.get('/a', (req, res) => res.json({})); // stdgen-ignore\n`,
  });
  const options = { ...extendOrg(project), require: './org.yaml' };
  expect(await rejection(applyToApp(options))).toEqual([2, 'lock/ignored-send app.js:2:1']);
  extendOrg(project, 'transformations: [{ id: auth, enabled: false }]');
  expect(await rejection(applyToApp(options))).toContain('lock/violated transformations.yaml:2:40');

  extendOrg(project, waiving('response_format'));
  const { report } = await applyToApp(options);
  expect(report.waivers).toMatchObject([{ waives: ['uses stdgen-ignore in app.js'] }]);
  const errors = async (require = options.require) => {
    const { diagnostics } = await checkApp({ ...options, require });
    return diagnostics.filter(({ severity }) => severity === 'error');
  };
  expect(await errors()).toEqual([]);
  expect(await errors('./other.yaml')).toMatchObject([{ code: 'check/not-extended' }]);
  vi.setSystemTime('2131-03-02');
  expect(await errors()).toMatchObject([{ code: 'lock/expired-waiver' }]);
  vi.useRealTimers();

  project.replace(
    'org.yaml',
    '{ id: logging }',
    '{ id: logging, config: { level: warn } }\n  - id: cors',
  );
  expect(brief(await errors()).filter((each) => each.includes('specs-changed'))).toEqual([
    'check/specs-changed org.yaml:4:30',
    'check/specs-changed org.yaml:5:5',
  ]);
});
