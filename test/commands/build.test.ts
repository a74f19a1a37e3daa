import fs from 'node:fs';
import { applyPatch, parsePatch } from 'diff';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { applyStandards, build, check, genCode, init, removeStandards } from '../../src/index.js';
import { standards } from '../../src/standards/registry.js';
import { brief } from '../spec/support.js';
import { Project } from '../support/project.js';
import { compile } from '../support/service.js';
import { builtProject, lineOf, modificationTimes, rejection } from './support.js';
import { MAIN, OPERATION, OWN_ROUTES, PING, REPORT, SERVICE, SPECS } from './support.js';

test('init gives specs that build with no warning, and does not overwrite', async () => {
  const project = new Project();
  const cwd = project.dir;
  await init({ cwd });
  expect((await build({ cwd })).diagnostics).toEqual([]);
  expect((await check({ cwd })).diagnostics).toEqual([]);
  project.write('specs/api.yaml', 'mine');
  expect(await rejection(init({ cwd }))).toEqual([1, 'workspace/in-the-way api.yaml:1:1']);
  const { backup } = await init({ cwd, force: true });
  expect(project.read(`${backup}/specs/api.yaml`)).toBe('mine');
});

test('gen-code then apply-standards is build, and each way back gives the plain service', async () => {
  const project = new Project({ ...SPECS, [OWN_ROUTES]: PING });
  const cwd = project.dir;
  expect(await rejection(applyStandards({ cwd }))).toEqual([2, 'workspace/no-version']);
  await genCode({ cwd });
  const plain = project.contents();
  expect(Object.values(plain).join()).not.toContain('<<< STANDARDIZATION');
  await applyStandards({ cwd });
  expect(project.contents()).toEqual((await builtProject()).contents());
  expect(project.read(OWN_ROUTES)).toContain('RESPONSE_WRAP');
  await removeStandards({ cwd });
  expect(project.contents()).toEqual(plain);
  const other = await builtProject();
  await genCode({ cwd: other.dir });
  expect(other.contents()).toEqual(plain);
});

test('apply-standards says when the API has changed too', async () => {
  const project = await builtProject();
  project.replace('specs/api.yaml', 'name: notes', 'name: memos');
  const { diagnostics } = await applyStandards({ cwd: project.dir });
  expect(brief(diagnostics)).toEqual(['workspace/api-changed']);
});

test('a bad spec: problems of shape and of meaning together, and nothing written', async () => {
  const project = new Project(SPECS);
  project.replace('specs/transformations.yaml', 'logging', 'loging');
  project.replace(
    'specs/api.yaml',
    'type: string }',
    'type: string, maxLenght: 3 }\n    parent: Book',
  );
  const [exitCode, ...found] = await rejection(build({ cwd: project.dir }));
  expect(exitCode).toBe(2);
  expect(found).toEqual([
    'spec/unknown-key api.yaml:6:30',
    expect.stringMatching(/ api.yaml:7:13$/),
    'spec/unknown-standard transformations.yaml:2:9',
  ]);
  expect(fs.readdirSync(project.dir)).toEqual(['specs']);
});

test.each([
  ['roles', 'roles: owner\n    access: { read: [owner] }', '7:12'],
  ['a misspelt key', 'role: [owner]\n    access: { read: [owner] }', '7:5'],
  ['a resource', 'path: /notes\n  Book: 5\n  Page: { parent: Book }', '8:9'],
])('malformed %s gives no follow-on error', async (_, text, position) => {
  const project = new Project(SPECS);
  project.replace('specs/api.yaml', 'operations:', `    ${text}\noperations:`);
  expect(await rejection(build({ cwd: project.dir }))).toEqual([
    2,
    expect.stringContaining(position),
  ]);
});

test('a dry run writes nothing, and its diff is what the build then does', async () => {
  const project = await builtProject();
  project.replace('specs/api.yaml', 'publish_note', 'share_note');
  const before = project.contents();
  const texts = new Map(Object.keys(before).map((file) => [file, project.read(file)]));
  const dry = await build({ cwd: project.dir, dryRun: true });
  expect(project.contents()).toEqual(before);
  const { changes } = await build({ cwd: project.dir });
  expect(changes).toEqual(dry.changes);
  const patched = parsePatch(dry.diff!).map((patch, index) => {
    return applyPatch(texts.get(changes[index]!.path) ?? '', patch);
  });
  expect(patched).toEqual(changes.map(({ path }) => (project.has(path) ? project.read(path) : '')));
});

test('the report', async () => {
  const report = parse((await builtProject()).read(REPORT));
  expect(report.standards_applied.map(({ name }: any) => name)).toEqual([
    'request_id',
    'error_handler',
    'response_format',
    'logging',
    'auth',
    'validation',
  ]);
  const auth = report.standards_applied[4];
  expect(auth).toMatchObject({
    file: 'src/middleware/auth.ts',
    injection_points: expect.arrayContaining(['src/main.ts (middleware stack)']),
    transforms: 'Request → AuthenticatedRequest',
  });
  expect(auth.excludes.sort()).toEqual(
    '/docs /docs/assets/* /health /open/* /openapi.json /redoc /redoc/assets/* login publish_note refresh register'.split(
      ' ',
    ),
  );
  expect(report.handlers_modified).toContainEqual({
    file: 'src/api/handlers/note.ts',
    functions: expect.arrayContaining(['createNoteHandler']),
    injections: ['response_wrap', 'route_standards'],
  });
  expect(report).toMatchObject({
    version: '1.0',
    skipped: [],
    unimplemented: ['publish_note'],
    composition_preserved: true,
    naturality_verified: false,
    naturality: { status: 'not_run' },
  });
});

test('the report names a file that exists for every standard, and what each is limited to', async () => {
  const listed = standards.map(({ id }) => `  - id: ${id}\n`).join('');
  const project = new Project({
    ...SPECS,
    'specs/transformations.yaml': `transformations:\n${listed}`,
  });
  project.replace(
    'specs/transformations.yaml',
    'id: cache',
    '{ id: cache, applies_to: { include: [list_*] } }',
  );
  project.replace(
    'specs/transformations.yaml',
    'id: rate_limit',
    '{ id: rate_limit, config: { rules: [{ limit: 1, window_s: 1 }] } }',
  );
  const applied = (await build({ cwd: project.dir })).report!.standards_applied;
  expect(applied).toHaveLength(standards.length);
  expect(applied.filter(({ file }) => !project.has(`${SERVICE}/${file}`))).toEqual([]);
  expect(applied.filter(({ injection_points }) => injection_points.length === 0)).toEqual([]);
  expect(applied.find(({ name }) => name === 'cache')!.includes).toEqual(['list_notes']);
});

describe('ownership', () => {
  test('an edited generated file stops the build, and --force saves a copy', async () => {
    const project = await builtProject();
    const cwd = project.dir;
    const original = project.read(MAIN);
    project.replace(MAIN, 'return app;', 'return app; // mine');
    project.replace('specs/api.yaml', 'name: notes', 'name: memos');
    const before = project.contents();
    const line = lineOf(project, MAIN, '// mine');
    expect(await rejection(build({ cwd }))).toEqual([1, `workspace/edited ${MAIN}:${line}:1`]);
    expect(project.contents()).toEqual(before);
    const { backup } = await build({ cwd, force: true });
    expect(project.read(`${backup}/v1/gen/typescript/src/main.ts`)).toContain('// mine');
    expect(project.read(MAIN)).toBe(original);
  });

  test('a file that the manifest does not list is never replaced or deleted', async () => {
    const project = await builtProject();
    const file = `${SERVICE}/src/middleware/cors.ts`;
    project.write(file, 'mine');
    await build({ cwd: project.dir });
    project.replace('specs/transformations.yaml', '- id: logging', '- id: cors');
    expect(await rejection(build({ cwd: project.dir }))).toEqual([
      1,
      `workspace/in-the-way ${file}:1:1`,
    ]);
    expect(project.read(file)).toBe('mine');
  });

  test("the user's packages, tests and encodings survive", async () => {
    const project = await builtProject();
    const packageFile = `${SERVICE}/package.json`;
    const legacy = `${SERVICE}/src/custom/legacy.ts`;
    const bytes = Buffer.from(`// café\r\n${PING.replaceAll('\n', '\r\n')}`, 'latin1');
    project.replace(packageFile, '"dependencies": {', '"dependencies": { "zod": "^4.0.0",');
    project.write(legacy, bytes);
    project.write(`${SERVICE}/src/custom/ping.test.ts`, PING);
    await build({ cwd: project.dir });
    expect(project.read(legacy)).toContain('RESPONSE_WRAP');
    expect(project.read(`${SERVICE}/src/custom/ping.test.ts`)).toBe(PING);
    await removeStandards({ cwd: project.dir });
    expect(fs.readFileSync(project.path(legacy))).toEqual(bytes);
    expect(JSON.parse(project.read(packageFile)).dependencies.zod).toBe('^4.0.0');
  });

  test('a call inside a region is reported, never erased; a comment outside stays', async () => {
    const project = await builtProject();
    const end = '// <<< STANDARDIZATION:IMPORTS:END';
    project.replace(OWN_ROUTES, 'export function', '// my note\nexport function');
    await build({ cwd: project.dir });
    project.replace(OWN_ROUTES, end, `audit();\n${end}`);
    const edited = project.read(OWN_ROUTES);
    const found = await rejection(build({ cwd: project.dir, force: true }));
    expect(found).toEqual([1, expect.stringContaining(`marker/edited ${OWN_ROUTES}:`)]);
    expect(project.read(OWN_ROUTES)).toBe(edited);
    expect(edited).toContain('// my note');
  });

  test('fill in one operation, add another, build twice', async () => {
    const project = await builtProject();
    project.replace(OPERATION, /return err\(notImplemented\(\)\).*/, 'return ok(undefined);');
    const body = project.read(OPERATION);
    project.replace(
      'specs/api.yaml',
      'operations:',
      'operations:\n  share: { route: POST /share }',
    );
    const { report } = await build({ cwd: project.dir });
    expect(report!.unimplemented).toEqual(['share']);
    const times = modificationTimes(project);
    expect((await build({ cwd: project.dir })).changes).toEqual([]);
    expect(modificationTimes(project)).toEqual(times);
    expect(project.read(OPERATION)).toBe(body);
    const operations = fs.readdirSync(project.path(`${SERVICE}/src/custom/operations`));
    expect(operations).toEqual(['publish-note.ts', 'share.ts']);
  });

  test('the file of a removed operation stays, breaks nothing, and is reported', async () => {
    const project = await builtProject();
    const cwd = project.dir;
    project.replace('specs/api.yaml', /operations:[^]*/, '');
    const { diagnostics, report } = await build({ cwd });
    expect(brief(diagnostics)).toEqual([
      `workspace/orphan ${OPERATION}:1:1`,
      'workspace/breaking-change api.yaml:1:1',
    ]);
    expect(report!.orphaned).toEqual(['src/custom/operations/publish-note.ts']);
    expect(await check({ cwd })).toMatchObject({ ok: true, diagnostics: [diagnostics[0]] });
    await compile(project.service());
    // Any other file is compiled, even if nothing imports it.
    project.write(`${SERVICE}/src/custom/tools/seed.ts`, 'export const rows: number = "none";');
    await expect(compile(project.service())).rejects.toThrow('src/custom/tools/seed.ts(1,14)');
    fs.rmSync(project.path(OPERATION));
    expect((await build({ cwd })).diagnostics).toEqual([]);
  });
});
