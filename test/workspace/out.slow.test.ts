import fs from 'node:fs';
import { expect, test } from 'vitest';
import { adopt, build, check, init, migration, regenerate } from '../../src/index.js';
import { builtProject, PING, rejection, SERVICE, SPECS } from '../commands/support.js';
import { brief } from '../spec/support.js';
import { Project } from '../support/project.js';

const USERS = { '.env': 'JWT_SECRET=hush', 'src/custom/logo.png': '\u00ff\u0000' };
const BY_PRODUCTS = { '.data/service.db': 'rows', 'node_modules/a/index.js': '' };

function addFiles(project: Project, folder: string, files: Record<string, string>): void {
  for (const [file, text] of Object.entries(files)) {
    project.write(`${folder}/${file}`, Buffer.from(text, 'latin1'));
  }
}

async function projectIn(out: string): Promise<Project> {
  const project = new Project({
    ...SPECS,
    'stdgen.yaml': `out: ${out}`,
    [`${out}/src/custom/ping.ts`]: PING,
  });
  await build({ cwd: project.dir });
  return project;
}

const findings = async (project: Project) =>
  brief((await check({ cwd: project.dir, all: true })).diagnostics);

test('init --out writes the key, and the service is built there with the same bytes', async () => {
  const project = new Project();
  await init({ cwd: project.dir, out: './apps/api/' });
  expect(project.read('stdgen.yaml')).toContain('\nout: apps/api\n');
  expect((await build({ cwd: project.dir })).serviceDir).toBe('apps/api');
  expect(project.has(SERVICE)).toBe(false);
  expect(await findings(project)).toEqual([]);
  expect((await migration({ cwd: project.dir, name: 'fill' })).file).toBe(
    'apps/api/src/custom/migrations/0002-fill.ts',
  );

  const [inOut, inArtifacts] = [await projectIn('service'), await builtProject()];
  expect(inOut.contents('service')).toEqual(inArtifacts.contents(SERVICE));
});

test.each(['service', '.'])(
  '--next keeps the newest version in %j, and moves the last out',
  async (out) => {
    const project = await projectIn(out);
    const cwd = project.dir;
    const inOut = (file: string) => project.read(`${out}/${file}`);
    addFiles(project, out, { ...USERS, ...BY_PRODUCTS });
    project.write('.github/ci.yaml', 'not part of the service');
    project.replace(`${out}/Dockerfile`, 'EXPOSE 3000', 'EXPOSE 4000');
    const twin = await builtProject();
    addFiles(twin, SERVICE, USERS);
    twin.replace(`${SERVICE}/Dockerfile`, 'EXPOSE 3000', 'EXPOSE 4000');
    const { mtimeMs } = fs.statSync(project.path(`${out}/src/main.ts`));
    project.replace(
      'specs/api.yaml',
      'title:',
      'body: { type: string, optional: true }\n      title:',
    );

    expect((await build({ cwd, next: true, dryRun: true })).diff).not.toContain('hush');
    expect(await build({ cwd, next: true })).toMatchObject({ version: 'v2', serviceDir: out });
    expect(project.contents('artifacts/v1')).toEqual(twin.contents('artifacts/v1'));
    expect(project.has('artifacts/v2/gen/typescript')).toBe(false);
    expect(inOut('src/storage/migrations/index.ts')).toContain('0002');
    expect(inOut('Dockerfile')).toContain('EXPOSE 4000');
    expect([inOut('.env'), inOut('.data/service.db')]).toEqual(['JWT_SECRET=hush', 'rows']);
    expect(fs.statSync(project.path(`${out}/src/main.ts`)).mtimeMs).toBe(mtimeMs);
    expect(await findings(project)).toEqual([]);
    expect((await regenerate({ cwd, all: true })).changes).toEqual([]);
  },
);

test('--next does not replace an edited file in out unasked', async () => {
  const project = await projectIn('service');
  project.replace('service/src/main.ts', 'return app;', 'return app; // mine');
  const found = await rejection(build({ cwd: project.dir, next: true }));
  expect(found).toEqual([1, 'workspace/edited service/src/main.ts:1:1']);
  await adopt({ cwd: project.dir, file: 'service/src/main.ts', reason: 'Mine' });
  await build({ cwd: project.dir, next: true });
  expect(project.read('service/src/main.ts')).toContain('// mine');
});

test('adding, changing and removing the key each move the whole npm project', async () => {
  const project = await builtProject();
  const cwd = project.dir;
  addFiles(project, SERVICE, { ...USERS, ...BY_PRODUCTS });
  fs.chmodSync(project.path(`${SERVICE}/.env`), 0o600);
  const [before, service] = [project.contents(), project.contents(SERVICE)];
  for (const out of ['service', 'service/api', '.', 'other']) {
    project.write('stdgen.yaml', `out: ${out}`);
    expect(await findings(project)).toEqual(['check/misplaced artifacts/v1/manifest.json:1:1']);
    expect((await build({ cwd, dryRun: true })).diff).not.toContain('hush');
    expect((await build({ cwd })).diagnostics).toEqual([]);
    expect(project.contents(out)).toMatchObject(service);
    expect(fs.statSync(project.path(`${out}/.env`)).mode & 0o777).toBe(0o600);
    expect(await findings(project)).toEqual([]);
  }
  fs.rmSync(project.path('stdgen.yaml'));
  await build({ cwd });
  expect(project.contents()).toEqual(before);
  expect(fs.readdirSync(cwd).sort()).toEqual(['artifacts', 'specs']);
});

test('a folder that the user has moved already is found', async () => {
  const project = await builtProject();
  fs.renameSync(project.path(SERVICE), project.path('service'));
  project.write('stdgen.yaml', 'out: service');
  const { changes } = await build({ cwd: project.dir });
  expect(changes).toEqual([{ path: 'artifacts/v1/manifest.json', kind: 'changed' }]);
});

test('a move overwrites nothing without --force, and never a database', async () => {
  const project = await builtProject();
  addFiles(project, SERVICE, BY_PRODUCTS);
  addFiles(project, 'service', { 'README.md': 'Mine', '.data/other.db': 'other rows' });
  project.write('stdgen.yaml', 'out: service');
  const before = project.contents();
  expect(await rejection(build({ cwd: project.dir }))).toEqual([
    1,
    'workspace/in-the-way service/README.md:1:1',
  ]);
  expect(project.contents()).toEqual(before);
  const { backup, diagnostics } = await build({ cwd: project.dir, force: true });
  expect(project.read(`${backup}/service/README.md`)).toBe('Mine');
  expect(brief(diagnostics)).toEqual(['workspace/left-behind']);
  expect(project.contents(SERVICE)).toEqual({ '.data/service.db': 'rows' });
});

test.each([
  ['out: ../elsewhere', 'workspace/bad-out stdgen.yaml:1:6'],
  ['out: /srv/app', 'workspace/bad-out stdgen.yaml:1:6'],
  ['out: C:\\app', 'workspace/bad-out stdgen.yaml:1:6'],
  ['out: a/../Specs/b', 'workspace/bad-out stdgen.yaml:1:6'],
  ['out: artifacts', 'workspace/bad-out stdgen.yaml:1:6'],
  ["out: ''", 'workspace/bad-out stdgen.yaml:1:6'],
  ['out: [a]', 'spec/wrong-type stdgen.yaml:1:6'],
  ['output: a', 'spec/unknown-key stdgen.yaml:1:1'],
])('stdgen.yaml with %j is rejected', async (text, problem) => {
  const project = new Project({ ...SPECS, 'stdgen.yaml': text });
  expect(await rejection(build({ cwd: project.dir }))).toEqual([2, problem]);
  expect(project.has('artifacts')).toBe(false);
});

test('out is not followed through a link, nor taken on trust from the manifest', async () => {
  const project = await builtProject();
  const elsewhere = new Project();
  fs.symlinkSync(elsewhere.dir, project.path('link'));
  project.write('stdgen.yaml', 'out: link');
  expect(await rejection(build({ cwd: project.dir }))).toEqual([
    1,
    'workspace/unsafe-path link:1:1',
  ]);
  expect(elsewhere.contents()).toEqual({});
  project.replace('artifacts/v1/manifest.json', '"files": {', '"out": "..", "files": {');
  expect(await rejection(build({ cwd: project.dir }))).toEqual([
    1,
    'workspace/bad-manifest artifacts/v1/manifest.json:1:1',
  ]);
});
