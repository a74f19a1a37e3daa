import fs from 'node:fs';
import { format } from 'prettier';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { decode } from '../../src/app/encoding.js';
import { locateApp } from '../../src/app/locate.js';
import { planPackages } from '../../src/app/packages.js';
import { AppProject } from '../../src/app/project.js';
import { applyToApp, initApp, removeFromApp } from '../../src/index.js';
import { Folder } from '../../src/workspace/folder.js';
import { Project } from '../support/project.js';
import { appProject, drift, rejection, sources } from './support.js';

const SEND = 'exports.show = (req, res) => res.json(1);\n';
const APP = `const express = require('express');\nconst app = express();\napp.get('/', (req, res) => {\n  res.json(1);\n});\n`;
const REPORT = 'standardization-report.yaml';

const locate = (project: Project, entry?: string) => locateApp(new Folder(project.dir), { entry });

describe('init', () => {
  it('says what it found, and turns on only the three that always apply', async () => {
    const project = new Project({
      'server/app.js': `${APP}app.use(require('cors')());\napp.use((err, req, res, next) => {});`,
    });
    const { app, language, own } = await initApp({ cwd: project.dir });
    expect([app.file, app.line, language]).toEqual(['server/app.js', 2, 'JavaScript (CommonJS)']);
    expect(own.map(({ name, location }) => [name, location.line])).toEqual([
      ['cors', 6],
      ['error handler', 7],
    ]);
    const { transformations } = parse(project.read('specs/transformations.yaml'));
    const ids = (on: boolean) =>
      transformations.filter(({ enabled = true }) => enabled === on).map(({ id }: any) => id);
    expect(ids(true)).toEqual(['request_id', 'error_handler', 'response_format']);
    expect(ids(false)).toEqual(expect.arrayContaining(['auth', 'cors', 'rate_limit']));

    const before = sources(project);
    const { diff } = await applyToApp({ cwd: project.dir, dryRun: true });
    expect(diff).toContain('+  res.json(envelope(res, 1));');
    expect(sources(project)).toEqual(before);
  });

  it.each([
    [{ 'a.js': SEND }, undefined, ['source/no-app']],
    [{ 'a.js': APP, 'b.js': APP }, undefined, ['source/several-apps', 'source/several-apps']],
    [{ 'a.js': APP, 'b.js': SEND }, 'b.js', ['app/bad-entry']],
    [{ 'a.js': APP }, '../a.js', ['app/bad-entry']],
  ])('refuses %j with --entry %s', async (files, entry, codes) => {
    const project = new Project(files);
    expect(await rejection(initApp({ cwd: project.dir, entry }))).toEqual([2, ...codes]);
    expect(project.has('specs')).toBe(false);
  });
});

describe("the app's files", () => {
  it('leave out tests, browser code, build output, what git ignores and other apps', () => {
    const others = [
      ...['test/a.js', 'a.test.js', 'public/js/a.js', 'dist/a.js', 'build/a.js', 'a.min.js'],
      ...['node_modules/a/a.js', '.cache/a.js', 'local.js', 'lib/made/a.js', 'inner/a.js'],
      ...['admin/a.js', 'only-admin.js', 'web/a.js', 'script.ts'],
    ];
    const own = ['client/imported.js', 'lib/kept.js', 'routes/public/a.js', 'routes/test.js'];
    const project = new Project({
      ...Object.fromEntries([...others, ...own].map((file) => [file, SEND])),
      'app.js': `${APP}require('./routes/test');\nrequire('./client/imported.js');`,
      'admin/index.js': `${APP}require('../only-admin');`,
      'test/helper.js': APP,
      'tsconfig.json': '{ "compilerOptions": { "outDir": "./compiled" } }',
      'compiled/app.js': APP,
      [`inner/${REPORT}`]: '',
      'web/package.json': '{ "name": "web" }',
      '.gitignore': 'local.js\nkept.js\n',
      'lib/.gitignore': 'made/\n!kept.js\n',
    });
    fs.symlinkSync(project.path('lib/kept.js'), project.path('link.js'));
    const { members, skipped } = locate(project, 'app.js');
    expect([...members]).toEqual(['app.js', ...own]);
    const listed = ['admin/a.js', 'admin/index.js', 'only-admin.js', 'script.ts', 'web/a.js'];
    expect(skipped.map(({ file }) => file)).toEqual(listed);
  });

  it.each([
    ['app.mjs', "import express from 'express';", '{}', '.mjs', 'esm'],
    ['app.cjs', "const express = require('express');", '{"type":"module"}', '.cjs', 'commonjs'],
    ['app.js', "import express from 'express';", '{}', '.js', 'esm'],
    ['app.ts', "import express from 'express';", '{"type":"module"}', '.js', 'esm'],
    [
      'app.ts',
      "import express from 'express'; import a from './a';",
      '{"type":"module"}',
      '',
      'esm',
    ],
    ['app.ts', "import express from 'express'; import a from './a.ts';", '{}', '.ts', 'esm'],
    ['app.mts', "import express from 'express';", '{}', '.mjs', 'esm'],
  ])('set the dialect: %s with %s and %s', (file, head, json, importExtension, moduleStyle) => {
    const project = new Project({ [file]: `${head} const app = express();`, 'package.json': json });
    expect(locate(project).dialect).toMatchObject({ importExtension, moduleStyle });
  });

  it.each([
    ['UTF-8', Buffer.from('\uFEFF// é')],
    ['Latin-1', Buffer.from('// é', 'latin1')],
    ['Shift JIS', Buffer.from('2f2f2093fa967b', 'hex')],
    ['Latin-1 after a BOM', Buffer.from('efbbbf2f2f20e9', 'hex')],
    ['UTF-16LE', Buffer.from('\uFEFF// é', 'utf16le')],
    ['UTF-16BE', Buffer.from('\uFEFF// é', 'utf16le').swap16()],
  ])('keep their bytes in %s', (_, content) => {
    const { text, encode } = decode(content);
    expect(text).toMatch(/^\uFEFF?\/\/ /);
    expect(encode(text)).toEqual(content);
  });
});

describe('package.json', () => {
  const wanted = { dependencies: { cors: '^2.0.0', pino: '^10.0.0' } };
  const plan = (project: Project, ...sides: [object, object]) => {
    const app = new AppProject(new Folder(project.dir));
    const planned = planPackages(app, 'package.json', ...sides);
    for (const { path, after } of planned.changes) project.write(path, after!);
    return planned;
  };

  it.each([
    '{}',
    '{"name":"a","dependencies":{"express":"5"}}',
    '\uFEFF{\r\n\t"files": ["a", "b"],\r\n\t"dependencies": {}\r\n}',
    '{\n    "dependencies": {\n        "zod": "3",\n        "ajv": "8"\n    }\n}\n',
  ])('gains packages and loses them again in %j', (text) => {
    const project = new Project({ 'package.json': text });
    const { additions } = plan(project, {}, wanted);
    expect(JSON.parse(project.read('package.json').trim())).toMatchObject(wanted);
    expect(plan(project, additions, wanted)).toMatchObject({ changes: [], additions });
    plan(project, additions, {});
    expect(project.read('package.json')).toBe(text);
  });

  it('keeps a package that the app had, or has come to use', () => {
    const project = new Project({ 'package.json': '{"dependencies":{"pino":"^6.0.0"}}' });
    const { additions, diagnostics } = plan(project, {}, wanted);
    expect(diagnostics.map(({ code }) => code)).toEqual(['app/package-version']);
    project.write('own.js', "require('cors');");
    plan(project, additions, {});
    expect(project.read('package.json')).toBe(
      '{"dependencies":{"cors": "^2.0.0","pino":"^6.0.0"}}',
    );
  });
});

describe('a standardized app', () => {
  let template: Project | undefined;
  async function standardized(): Promise<Project> {
    if (!template) {
      template = appProject({ 'app.js': APP, 'other/app.js': APP });
      await applyToApp({ cwd: template.dir, entry: 'app.js' });
    }
    const copy = new Project();
    fs.cpSync(template.dir, copy.dir, { recursive: true });
    return copy;
  }

  it('has a report, and middleware that reads as hand-written', async () => {
    const project = await standardized();
    expect(parse(project.read(REPORT))).toMatchObject({
      standards_applied: [
        { name: 'request_id', file: 'standards/middleware/request-id.js' },
        {},
        {},
      ],
      handlers_modified: [{ file: 'app.js', functions: ['GET /'], injections: ['response_wrap'] }],
      skipped: [{ file: 'other/app.js', line: 4 }],
      composition_preserved: true,
    });
    expect(project.read('standards/middleware/request-id.js')).toMatch(
      /^\/\/ Generated by stdgen[^]*require\('crypto'\);[^]*\n\n\/\*\* Keeps[^]*module\.exports = \{ requestId \};\n$/,
    );
  });

  it('passes the check after Prettier and CRLF, and can still be removed', async () => {
    const project = await standardized();
    const style = { semi: false, useTabs: true, printWidth: 50, endOfLine: 'crlf' } as const;
    for (const filepath of Object.keys(sources(project))) {
      project.write(filepath, await format(project.read(filepath), { ...style, filepath }));
    }
    expect(await drift(project)).toEqual([]);
    await removeFromApp({ cwd: project.dir });
    expect(project.read('app.js')).toBe(await format(APP, { ...style, parser: 'babel' }));
    expect(project.has('standards') || project.has(REPORT)).toBe(false);
  });

  it('fails the check for a new send and for changed specs, until applied again', async () => {
    const project = await standardized();
    project.write('new.js', SEND);
    project.write('specs/transformations.yaml', 'transformations: [{ id: security_headers }]');
    project.write('pnpm-lock.yaml', '');
    expect(await drift(project)).toEqual(
      expect.arrayContaining([
        'source/unwrapped-send new.js',
        'check/package package.json',
        'check/outdated standards/index.js',
        'check/missing standards/middleware/security-headers.js',
      ]),
    );
    const { install } = await applyToApp({ cwd: project.dir });
    expect(install).toEqual({ packages: ['helmet'], command: 'pnpm install' });
    expect(await drift(project)).toEqual([]);
    await removeFromApp({ cwd: project.dir });
    expect(project.read('package.json')).toBe('{}\n');
  });

  it('keeps an edited file of ours until forced, and then saves a copy', async () => {
    const project = await standardized();
    const [cwd, file] = [project.dir, 'standards/middleware/request-id.js'];
    project.replace(file, '128', '256');
    expect(await drift(project)).toEqual([`check/edited ${file}`]);
    expect(await rejection(applyToApp({ cwd }))).toEqual([1, 'workspace/edited']);
    expect(await rejection(removeFromApp({ cwd }))).toEqual([1, 'workspace/edited']);
    const { backup } = await applyToApp({ cwd, force: true });
    expect(project.read(`${backup}/${file}`)).toContain('256');
    expect(project.read(file)).toContain('128');
  });

  it('is not removed from under code that uses it, or given to a second app', async () => {
    const project = await standardized();
    const cwd = project.dir;
    project.write('own.js', "const { contextOf } = require('./standards');");
    expect(await rejection(removeFromApp({ cwd }))).toEqual([1, 'app/still-imported']);
    const second = applyToApp({ cwd, entry: 'other/app.js' });
    expect(await rejection(second)).toEqual([2, 'app/other-entry']);
  });

  it('is still known when git ignores the middleware', async () => {
    const project = await standardized();
    project.write('.gitignore', 'standards/\n');
    expect(await drift(project)).toEqual([]);
  });

  it('follows its entry file to another folder', async () => {
    const project = await standardized();
    project.write('src/main.js', project.read('app.js'));
    fs.rmSync(project.path('app.js'));
    await applyToApp({ cwd: project.dir, entry: 'src/main.js' });
    expect([project.has('standards'), project.has('src/standards')]).toEqual([false, true]);
    expect(await drift(project)).toEqual([]);
  });
});

it('never overwrites a file of the app, even when forced', async () => {
  const project = appProject({ 'app.js': APP, 'standards/index.js': '// mine\n' });
  const before = sources(project);
  expect(await drift(project)).toEqual(['app/not-standardized app.js']);
  const forced = applyToApp({ cwd: project.dir, force: true });
  expect(await rejection(forced)).toEqual([1, 'workspace/in-the-way']);
  expect(sources(project)).toEqual(before);
});
