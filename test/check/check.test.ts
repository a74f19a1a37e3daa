import fs from 'node:fs';
import { format } from 'prettier';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { recordNaturality } from '../../src/commands/verify.js';
import { build, check, genCode } from '../../src/index.js';
import { versionFiles } from '../../src/pipeline/version-files.js';
import { hashOf } from '../../src/workspace/text.js';
import { builtProject, lineOf } from '../commands/support.js';
import { MAIN, OPERATION, OWN_ROUTES, PING, REPORT, SERVICE } from '../commands/support.js';
import { brief } from '../spec/support.js';
import type { Project } from '../support/project.js';

const MANIFEST = 'artifacts/v1/manifest.json';
const SERVER = `${SERVICE}/src/server.ts`;
const findings = async (project: Project) => brief((await check({ cwd: project.dir })).diagnostics);

test('CRLF, Prettier on your files and a comment in a spec raise no alarm', async () => {
  const project = await builtProject();
  const options = { parser: 'typescript', semi: false, useTabs: true, printWidth: 40 };
  for (const file of [OWN_ROUTES, OPERATION])
    project.write(file, await format(project.read(file), options));
  project.replace('specs/api.yaml', 'resources:', '# Stored rows\nresources:');
  for (const file of Object.keys(project.contents())) {
    project.write(file, project.read(file).replaceAll('\n', '\r\n'));
  }
  const before = project.contents();
  expect(await check({ cwd: project.dir })).toMatchObject({ exitCode: 0, diagnostics: [] });
  expect(project.contents()).toEqual(before);
  const { changes } = await build({ cwd: project.dir });
  expect(changes.map(({ path }) => path)).toEqual(['artifacts/v1/build/api.yaml', MANIFEST]);
});

test.each<[string, (project: Project) => unknown, string]>([
  [
    'a changed spec',
    (p) => p.replace('specs/api.yaml', 'type: string', 'type: integer'),
    'check/specs-changed api.yaml:6:16',
  ],
  [
    'a deleted spec',
    (p) => fs.rmSync(p.path('specs/api.yaml')),
    'check/specs-changed api.yaml:1:1',
  ],
  ['a plain version', (p) => genCode({ cwd: p.dir }), `check/not-standardized ${MANIFEST}:1:1`],
  ['an edited file', (p) => p.replace(SERVER, '\n', '\n// mine\n'), `check/edited ${SERVER}:2:1`],
  ['a missing file', (p) => fs.rmSync(p.path(SERVER)), `check/missing ${SERVER}:1:1`],
  ['a missing operation', (p) => fs.rmSync(p.path(OPERATION)), `check/missing ${OPERATION}:1:1`],
  ['a missing report', (p) => fs.rmSync(p.path(REPORT)), `check/missing ${REPORT}:1:1`],
  [
    'a left-over file',
    (p) => p.write(`${SERVICE}/src/old.ts`, p.read(SERVER)),
    `check/left-over ${SERVICE}/src/old.ts:1:1`,
  ],
  [
    'no version',
    (p) => fs.rmSync(p.path('artifacts'), { recursive: true }),
    'workspace/no-version',
  ],
])('%s', async (_, damage, expected) => {
  const project = await builtProject();
  await damage(project);
  const { exitCode, diagnostics } = await check({ cwd: project.dir });
  expect([exitCode, ...brief(diagnostics)]).toEqual([1, expected]);
});

test.each([
  ['check/package', `${SERVICE}/package.json`, /"express": .*/, '"mine": "1",', '"mine"'],
  ['check/report', REPORT, 'naturality_verified: false', 'naturality_verified: true', 'verified'],
  [
    'check/manifest',
    MANIFEST,
    /src\/server.ts":.*sha256:/,
    'src/server.ts": {"owner":"generated","hash":"x',
    'src/server.ts":',
  ],
  ['marker/misspelt', OWN_ROUTES, 'IMPORTS:END', 'IMPORT:END', 'IMPORT:END'],
  ['source/unwrapped-send', OWN_ROUTES, '  });', '    res.json(2);\n  });', 'res.json(2)'],
  [
    'marker/commented-out',
    MAIN,
    'setupMiddleware(app',
    '// setupMiddleware(app',
    '// setupMiddleware',
  ],
  [
    'source/route-ahead-of-middleware',
    MAIN,
    'express();',
    "express();\n  app.get('/early', h);",
    '/early',
  ],
])('%s', async (code, file, search, replacement, onLine) => {
  const project = await builtProject();
  project.replace(file, search, replacement);
  const place = `${code} ${file}:${lineOf(project, file, onLine)}:`;
  expect(await findings(project)).toContainEqual(expect.stringContaining(place));
});

test('a new hand-written route, also outside src/custom/, is found until a build standardizes it', async () => {
  const project = await builtProject();
  const file = `${SERVICE}/src/lib/more.ts`;
  project.write(file, PING);
  expect(await findings(project)).toEqual([
    `source/route-without-standards ${file}:4:3`,
    `source/unwrapped-send ${file}:5:5`,
  ]);
  await build({ cwd: project.dir });
  expect(await findings(project)).toEqual([]);
});

test('an edit is found even when the manifest is made to agree', async () => {
  const project = await builtProject();
  const hash = hashOf(project.read(SERVER));
  project.replace(SERVER, '\n', '\n// mine\n');
  project.replace(MANIFEST, hash, hashOf(project.read(SERVER)));
  expect(await findings(project)).toEqual([`check/outdated ${SERVER}:2:1`]);
});

test('a bad spec is exit 2, beside the findings', async () => {
  const project = await builtProject();
  project.replace('specs/api.yaml', 'fields', 'feilds');
  fs.rmSync(project.path(SERVER));
  const { exitCode, diagnostics } = await check({ cwd: project.dir });
  expect([exitCode, ...brief(diagnostics)]).toEqual([
    2,
    `check/missing ${SERVER}:1:1`,
    'spec/unknown-key api.yaml:5:5',
  ]);
});

describe('a result of verify', () => {
  async function verified() {
    const project = await builtProject();
    const { digest, plain } = versionFiles(project.version());
    expect(plain.get('src/custom/ping.ts')).toBe(PING);
    await recordNaturality({ cwd: project.dir }, { status: 'passed', seed: 1, digest });
    expect(parse(project.read(REPORT))).toMatchObject({
      naturality_verified: true,
      naturality: { seed: 1 },
    });
    return project;
  }

  test('outlives a build that changes nothing', async () => {
    const project = await verified();
    project.write(`${SERVICE}/src/.DS_Store`, '');
    expect((await build({ cwd: project.dir })).changes).toEqual([]);
    expect(await findings(project)).toEqual([]);
  });

  test.each([OPERATION, `${SERVICE}/src/lib/new.ts`])('is stale once %s changes', async (file) => {
    const project = await verified();
    project.write(file, `${project.has(file) ? project.read(file) : ''}// more\n`);
    const line = lineOf(project, REPORT, 'naturality_verified');
    expect(await findings(project)).toEqual([`check/stale-verification ${REPORT}:${line}:1`]);
    const { report } = await build({ cwd: project.dir });
    expect(report).toMatchObject({ naturality_verified: false, naturality: { status: 'not_run' } });
  });
});
