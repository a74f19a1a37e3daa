import { expect, test } from 'vitest';
import { applyToApp, build, check } from '../../src/index.js';
import { Folder } from '../../src/workspace/folder.js';
import { lockFindings } from '../../src/workspace/lock-file.js';
import { appProject, drift } from '../app/support.js';
import { builtProject, SERVICE } from '../commands/support.js';
import { brief } from '../spec/support.js';
import { Project } from '../support/project.js';

/** Writes the lock file as `npm install` would, as far as direct dependencies go. */
function install(project: Project, folder: string): void {
  const { dependencies, devDependencies } = JSON.parse(project.read(`${folder}/package.json`));
  const names = Object.keys({ ...dependencies, ...devDependencies });
  const entries = names.map((name) => [`node_modules/${name}`, { version: '1.0.0' }]);
  const packages = { '': { dependencies, devDependencies }, ...Object.fromEntries(entries) };
  project.write(`${folder}/package-lock.json`, JSON.stringify({ lockfileVersion: 3, packages }));
}

test('a build that adds a package warns, and check fails until the lock file has it', async () => {
  const project = await builtProject();
  const options = { cwd: project.dir };
  const lock = `${SERVICE}/package-lock.json:1:1`;
  install(project, SERVICE);
  project.replace(
    'specs/transformations.yaml',
    '  - id: logging',
    '  - id: logging\n  - id: metrics',
  );
  const next = await build({ ...options, next: true, dryRun: true });
  expect(brief(next.diagnostics)).toEqual([`workspace/lock-file ${lock}`]);
  const { diagnostics } = await build(options);
  expect(brief(diagnostics)).toEqual([`workspace/lock-file ${lock}`]);
  expect(diagnostics[0]!.message).toMatch(/lacks prom-client@[^,]+, so/);

  const result = await check(options);
  expect([result.exitCode, ...brief(result.diagnostics)]).toEqual([1, `check/lock-file ${lock}`]);
  install(project, SERVICE);
  expect(await check(options)).toMatchObject({ exitCode: 0, diagnostics: [] });
});

test('the same holds for a hand-written app', async () => {
  const project = appProject({
    'app.js': "const express = require('express');\nconst app = express();\napp.listen(0);\n",
    'specs/transformations.yaml': 'transformations: [{ id: cors }]',
  });
  install(project, '.');
  const { diagnostics } = await applyToApp({ cwd: project.dir });
  expect(brief(diagnostics)).toEqual(['workspace/lock-file package-lock.json:1:1']);
  expect(await drift(project)).toEqual(['check/lock-file package-lock.json']);
  install(project, '.');
  expect(await drift(project)).toEqual([]);
});

const at = (version: string) => ({ version });

test.each<[string, string, object, boolean]>([
  [
    'a version in range',
    'api/package-lock.json',
    { packages: { 'node_modules/a': at('2.1.0') } },
    false,
  ],
  [
    'a version out of range',
    'api/package-lock.json',
    { packages: { 'node_modules/a': at('1.0.0') } },
    true,
  ],
  ['format 1 with it', 'api/package-lock.json', { dependencies: { a: at('2.0.0') } }, false],
  ['a shrinkwrap without it', 'api/npm-shrinkwrap.json', { packages: {} }, true],
  [
    'a workspace that hoists it',
    'package-lock.json',
    { packages: { api: {}, 'node_modules/a': at('2.0.0') } },
    false,
  ],
  [
    'a workspace that nests it',
    'package-lock.json',
    { packages: { api: {}, 'node_modules/a': at('1.0.0'), 'api/node_modules/a': at('2.0.0') } },
    false,
  ],
  ['a workspace without it', 'package-lock.json', { packages: { api: {} } }, true],
  ["another project's lock file", 'package-lock.json', { packages: { '': {} } }, false],
])('%s', (_, file, lock, isFound) => {
  const project = new Project({ [file]: JSON.stringify(lock) });
  const packageJson = Buffer.from('{ "devDependencies": { "a": "^2.0.0" } }');
  const found = lockFindings('check/lock-file', new Folder(project.dir), 'api', packageJson);
  expect(brief(found)).toEqual(isFound ? [`check/lock-file ${file}:1:1`] : []);
});
