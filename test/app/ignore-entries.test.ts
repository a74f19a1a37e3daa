import fs from 'node:fs';
import { format } from 'prettier';
import { expect, it } from 'vitest';
import { applyToApp, checkApp, removeFromApp } from '../../src/index.js';
import { appProject, sources } from './support.js';

const APP = { 'src/app.js': "const app = require('express')();\n" };
const CONFIG = 'eslint.config.mjs';
const IMPORT = "import shared from 'shared-config';\n";
const ENTRY = "{ ignores: ['src/standards', 'standardization-report.yaml'] }";
const BIOME_1 = { 'package.json': '{ "devDependencies": { "@biomejs/biome": "1.9.4" } }' };
const FORCED = {
  'package.json': '{ "prettier": {}, "scripts": { "f": "prettier --config a ." } }',
};

it.each<[file: string, before: string | undefined, after: string, more?: object]>([
  [CONFIG, `${IMPORT}export default [\n\tshared,\n];`, `[\n\tshared,\n\t${ENTRY},\n];`],
  [CONFIG, `\uFEFF${IMPORT}export default ts.config(shared);`, `config(shared, ${ENTRY});`],
  [CONFIG, `${IMPORT}const all = defineConfig([]);\nexport default all;`, `([${ENTRY}]);`],
  ['eslint.config.js', "module.exports = [...require('shared')];", `), ${ENTRY}];`],
  [
    'biome.json',
    '{\n  "linter": {}\n}',
    '{},\n  "files": { "ignore": ["src/standards"] }\n}',
    BIOME_1,
  ],
  [
    'biome.jsonc',
    '// Our coding standards\n{ "files": {} }',
    '{ "ignore": ["src/standards"] } }',
    BIOME_1,
  ],
  ['biome.json', '{ "files": { "ignore": ["dist"] } }', '["dist", "src/standards"]', BIOME_1],
  ['.prettierignore', '\r\ndist', '/src/standards/\r\n\r\ndist', FORCED],
  ['.prettierignore', undefined, '/src/standards/\n', FORCED],
])('%s gets an entry in %j, once, and loses it exactly', async (file, before, after, more) => {
  const project = appProject({ ...APP, ...more, ...(before && { [file]: before }) });
  const [cwd, original] = [project.dir, sources(project)];
  expect(await applyToApp({ cwd })).toMatchObject({ ignoredIn: [file], diagnostics: [] });
  expect(project.read(file)).toContain(after);
  expect((await applyToApp({ cwd })).changes).toEqual([]);
  await removeFromApp({ cwd });
  expect(sources(project)).toEqual(original);
});

it.each([
  ['[]', '["src/standards", "dist"]'],
  ['[]', '["dist", "src/standards"]'],
  ['["old"]', '["src/standards", "dist"]'],
])('takes only its item out of a list that went from %s to %s', async (first, last) => {
  const config = (list: string) => `{ "files": { "ignore": ${list} } }`;
  const project = appProject({ ...APP, ...BIOME_1, 'biome.json': config(first) });
  await applyToApp({ cwd: project.dir });
  project.write('biome.json', config(last));
  await removeFromApp({ cwd: project.dir });
  expect(project.read('biome.json')).toBe(config('["dist"]'));
});

it('asks for an entry if Biome 1 has no config', async () => {
  const { diagnostics } = await applyToApp({ cwd: appProject({ ...APP, ...BIOME_1 }).dir });
  expect(diagnostics).toMatchObject([{ code: 'app/ignore-entry' }]);
});

it('finds its entry again after a formatter', async () => {
  const project = appProject({ ...APP, [CONFIG]: `${IMPORT}export default [shared];` });
  await applyToApp({ cwd: project.dir });
  project.write(CONFIG, await format(project.read(CONFIG), { parser: 'babel', printWidth: 30 }));
  expect((await applyToApp({ cwd: project.dir })).changes).toEqual([]);
  await removeFromApp({ cwd: project.dir });
  expect(project.read(CONFIG)).toContain('export default [\n  shared,\n];');
});

it.each([
  ["import js from '@eslint/js';\nexport default [js.configs.recommended];", []],
  [`${IMPORT}export default [shared, { ignores: ['**/standards'] }];`, []],
  [`${IMPORT}export default shared({ strict: true });`, ['app/ignore-entry']],
])('leaves %j as it is', async (config, codes) => {
  const project = appProject({ ...APP, [CONFIG]: config });
  const { diagnostics } = await applyToApp({ cwd: project.dir });
  expect([project.read(CONFIG), diagnostics.map(({ code }) => code)]).toEqual([config, codes]);
});

it('heeds the tools of the repository around the project, and writes nothing there', async () => {
  const config = `${IMPORT}export default [shared];`;
  const repository = appProject({
    [CONFIG]: config,
    '.prettierrc': '{}',
    'a/src/app.js': APP['src/app.js'],
  });
  fs.renameSync(repository.path('specs'), repository.path('a/specs'));
  const { diagnostics } = await applyToApp({ cwd: repository.path('a') });
  expect(diagnostics).toMatchObject([{ remedy: expect.stringContaining('a/src/standards') }]);
  expect(repository.read(CONFIG)).toBe(config);
  expect(repository.has('a/src/standards/.prettierrc.yaml')).toBe(true);

  // As in a build that copies only the project.
  fs.rmSync(repository.path('.prettierrc'));
  expect(await checkApp({ cwd: repository.path('a') })).toMatchObject({ ok: true });
});
