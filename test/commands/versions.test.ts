import fs from 'node:fs';
import { expect, test } from 'vitest';
import { applyStandards, build, check, genCode, regenerate } from '../../src/index.js';
import { Project } from '../support/project.js';
import {
  builtProject,
  modificationTimes,
  OWN_ROUTES,
  rejection,
  SERVICE,
  SPECS,
} from './support.js';

const addField = (project: Project, specs = 'specs') =>
  project.replace(
    `${specs}/api.yaml`,
    'title:',
    'body: { type: string, optional: true }\n      title:',
  );
const migrations = (project: Project, version: string) =>
  fs
    .readdirSync(`${project.service(version)}/src/storage/migrations`)
    .filter((name) => /^\d/.test(name));

test("--next carries the user's files and the migrations, and leaves v1 untouched", async () => {
  const project = await builtProject();
  const cwd = project.dir;
  const logo = Buffer.from([0xff, 0x00, 0xfe]);
  project.write(`${SERVICE}/assets/logo.png`, logo);
  project.write(`${SERVICE}/.env`, 'JWT_SECRET=hush');
  fs.chmodSync(project.path(`${SERVICE}/.env`), 0o600);
  for (const left of ['node_modules/a', 'dist/a', '.data/a'])
    project.write(`${SERVICE}/${left}`, '');
  project.replace(`${SERVICE}/package.json`, '"dependencies": {', '"dependencies": { "zod": "4",');
  addField(project);
  const v1 = project.contents('artifacts/v1');

  expect((await build({ cwd, next: true, dryRun: true })).diff).not.toContain('hush');
  expect(await build({ cwd, next: true })).toMatchObject({ version: 'v2', cutFrom: 'v1' });
  const v2 = project.contents('artifacts/v2/gen/typescript');
  expect(project.contents('artifacts/v1')).toEqual(v1);
  expect(v2['src/custom/ping.ts']).toBe(project.read(OWN_ROUTES));
  expect(v2['assets/logo.png']).toBe(logo.toString('latin1'));
  expect(fs.statSync(`${project.service('v2')}/.env`).mode & 0o777).toBe(0o600);
  expect(JSON.parse(v2['package.json']!).dependencies.zod).toBe('4');
  expect(Object.keys(v2).filter((file) => /^(node_modules|dist|\.data)\//.test(file))).toEqual([]);
  expect(migrations(project, 'v2')).toEqual([
    ...migrations(project, 'v1'),
    expect.stringMatching(/^0002/),
  ]);
  expect(await check({ cwd, all: true })).toMatchObject({ checked: ['v1', 'v2'], diagnostics: [] });

  // specs/ now describes v2, and must not leak into v1.
  expect((await applyStandards({ cwd, at: 'v1' })).changes).toEqual([]);
});

test('v10 comes after v9, and regenerating untouched versions changes nothing', async () => {
  const project = await builtProject();
  const cwd = project.dir;
  fs.renameSync(project.path('artifacts/v1'), project.path('artifacts/v9'));
  expect((await genCode({ cwd, next: true })).version).toBe('v10');
  addField(project);
  const times = modificationTimes(project);
  expect(await regenerate({ cwd, all: true })).toMatchObject({
    changes: [],
    versions: [
      { version: 'v9', standardized: true },
      { version: 'v10', standardized: false },
    ],
  });
  expect(modificationTimes(project)).toEqual(times);
  expect((await build({ cwd })).version).toBe('v10');
});

test('with no specs/ folder, build/ is the specs, and is never overwritten unasked', async () => {
  const entries = Object.entries(SPECS).map(([file, text]) => [
    file.replace('specs', 'artifacts/v1/build'),
    text,
  ]);
  const project = new Project(Object.fromEntries(entries));
  const cwd = project.dir;
  await build({ cwd });
  addField(project, 'artifacts/v1/build');
  expect((await check({ cwd })).ok).toBe(false);
  await build({ cwd });
  expect(migrations(project, 'v1')).toHaveLength(2);
  expect((await check({ cwd })).diagnostics).toEqual([]);

  for (const [file, text] of Object.entries(SPECS)) project.write(file, text);
  const found = await rejection(build({ cwd, allowDataLoss: true }));
  expect(found).toContain('workspace/in-the-way artifacts/v1/build/api.yaml:6:1');
});

test('a dropped field needs --allow-data-loss', async () => {
  const project = await builtProject();
  project.replace(
    'specs/api.yaml',
    'title: { type: string }',
    'name: { type: string, default: a }',
  );
  const found = await rejection(build({ cwd: project.dir }));
  expect(found).toEqual([
    1,
    'workspace/breaking-change api.yaml:5:5',
    expect.stringContaining('migration/data-loss'),
  ]);
  await build({ cwd: project.dir, allowDataLoss: true });
  expect(migrations(project, 'v1')).toHaveLength(2);
});

test.each([
  ['"format": 1', '"format": 2', 'workspace/newer-format'],
  ['"files": {', '<<<<<<< HEAD', 'workspace/bad-manifest'],
  ['"build/api.yaml"', '"../../specs/api.yaml"', 'workspace/bad-manifest'],
])('a manifest in which %s became %s', async (search, replacement, code) => {
  const project = await builtProject();
  project.replace('artifacts/v1/manifest.json', search, replacement);
  const found = await rejection(build({ cwd: project.dir, force: true }));
  expect(found).toEqual([1, `${code} artifacts/v1/manifest.json:1:1`]);
});

test.each([
  [{ at: '../v1' }, 'usage/invalid'],
  [{ at: 'v1', next: true }, 'usage/invalid'],
  [{ cwd: 'no/such/folder' }, 'usage/invalid'],
])('build with %j', async (options, code) => {
  expect(await rejection(build({ cwd: new Project(SPECS).dir, ...options }))).toEqual([2, code]);
});
