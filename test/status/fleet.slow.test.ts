import path from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { adopt, build, status } from '../../src/index.js';
import { planBuild } from '../../src/pipeline/plan-build.js';
import { hashOf } from '../../src/workspace/text.js';
import { Project as ProjectFolder } from '../../src/workspace/project.js';
import { pickVersion } from '../../src/workspace/versions.js';
import { write } from '../../src/workspace/write.js';
import { versionFiles } from '../../src/pipeline/version-files.js';
import { run } from '../cli/support.js';
import { Project } from '../support/project.js';
import { API, builtFleet, CONTRACT, FLEET } from './support.js';

const SERVICE = 'notes/artifacts/v1/gen/typescript';
const REPORT = 'notes/artifacts/v1/gen/standardization-report.yaml';
const WITH_HEADERS = `${FLEET[CONTRACT]}  - id: security_headers\n`;
const WITH_AUDIENCE = FLEET[CONTRACT].replace('locked: true', '$&, config: { audience: acme }');

const notesIn = async (fleet: Project) =>
  (await status({ cwd: fleet.dir, dirs: ['notes'] })).services[0]!;

describe('status', () => {
  test('a changed contract puts both kinds behind, and a changed API does not', async () => {
    const fleet = await builtFleet();
    fleet.replace('notes/specs/api.yaml', 'title', 'name');
    expect(await notesIn(fleet)).toMatchObject({ ok: false, contract: { up_to_date: true } });
    fleet.write(CONTRACT, WITH_HEADERS);
    const { services } = await status({ cwd: fleet.dir });
    expect(services.map(({ contract }) => contract.up_to_date)).toEqual([false, false]);
    expect(services.flatMap(({ standards }) => standards)).not.toContain('security_headers');
  });

  test('an edit is found even if the manifest has its hash', async () => {
    const fleet = await builtFleet();
    const file = `${SERVICE}/src/middleware/auth.ts`;
    const before = fleet.read(file);
    fleet.write(file, `${before}// Edited.\n`);
    fleet.replace('notes/artifacts/v1/manifest.json', hashOf(before), hashOf(fleet.read(file)));
    expect(await notesIn(fleet)).toMatchObject({
      ok: false,
      diagnostics: [{ location: { file } }],
    });
  });

  test.each(['*unknown', 'standards_applied: [3]\nwaivers: [{ until: soon }]\nskipped: x'])(
    'a report that reads %j is a finding',
    async (text) => {
      const fleet = await builtFleet();
      fleet.write(REPORT, text);
      const { exitCode, out } = await run(fleet, ['status', 'notes']);
      expect([exitCode, out]).toEqual([1, expect.stringContaining(`${REPORT}:1: error`)]);
    },
  );

  test('it shows an older tool, adopted files, an old waiver and a missing contract', async () => {
    const fleet = await builtFleet();
    const cwd = fleet.path('notes');
    fleet.replace('notes/specs/transformations.yaml', '2999', '2001');
    await build({ cwd });
    await adopt({ cwd, file: fleet.path(`${SERVICE}/src/middleware/logging.ts`), reason: 'Ours' });
    fleet.replace('notes/artifacts/v1/manifest.json', /"tool": ".*"/, '"tool": "0.0.1"');
    fleet.write('other/transformations.yaml', WITH_HEADERS);
    const [notes] = (await status({ cwd: fleet.dir, dirs: ['notes'], require: './other' }))
      .services;
    expect(notes).toMatchObject({
      tool: { version: '0.0.1', up_to_date: false },
      adopted: [{ file: `${SERVICE}/src/middleware/logging.ts`, reason: 'Ours' }],
      diagnostics: [{ code: 'check/not-extended' }, { code: 'lock/expired-waiver' }],
    });
    expect(notes!.waivers[0]!.days_left).toBeLessThan(0);
  });

  test('a verified service stops being so when its code changes', async () => {
    const fleet = await builtFleet();
    const version = pickVersion(new ProjectFolder(fleet.path('notes')));
    const naturality = { status: 'passed', digest: versionFiles(version).digest } as const;
    await write(version.project.artifacts, {}, () =>
      planBuild(version, { from: 'snapshot', naturality }),
    );
    expect(await notesIn(fleet)).toMatchObject({ ok: true, verified: true });
    fleet.write(`${SERVICE}/src/custom/new.ts`, 'export {};\n');
    expect(await notesIn(fleet)).toMatchObject({ verified: false, verification: 'stale' });
  });
});

describe('status --contract', () => {
  const impact = async (fleet: Project, contract: string) =>
    (await status({ cwd: fleet.dir, contract })).services;

  test('a compatible candidate passes, and leaves alone a service with no contract', async () => {
    const fleet = await builtFleet();
    fleet.write('next.yaml', WITH_HEADERS);
    fleet.write('solo/specs/api.yaml', API);
    fleet.write('solo/specs/transformations.yaml', 'transformations: [{ id: auth }]');
    const before = fleet.contents();
    const added = { ok: true, changes: [{ message: 'The standard security_headers was added' }] };
    expect(await impact(fleet, 'next.yaml')).toMatchObject([
      added,
      added,
      { path: 'solo', ok: true, affected: false },
    ]);
    expect(fleet.contents()).toEqual(before);
  });

  test('a contract that was edited in place is compared with what was built', async () => {
    const fleet = await builtFleet();
    fleet.write(CONTRACT, WITH_AUDIENCE);
    const broken = { ok: false, builds: true, breaking: true };
    expect(await impact(fleet, 'contract')).toMatchObject([broken, broken]);
  });

  test('without a build to compare with, it uses the specs and says so', async () => {
    const fleet = new Project({ ...FLEET, 'next.yaml': WITH_AUDIENCE });
    const row = { breaking: true, diagnostics: [{ code: 'status/no-baseline' }] };
    expect(await impact(fleet, 'next.yaml')).toMatchObject([row, row]);
  });

  test('a new lock stops the build of the project that breaks it, in every format', async () => {
    const fleet = await builtFleet();
    fleet.write('next.yaml', `${FLEET[CONTRACT]}  - { id: response_format, locked: true }\n`);
    const places = {
      location: { file: 'apps/shop/app.js' },
      related: { location: { file: 'next.yaml', line: 4 } },
    };
    expect(await impact(fleet, 'next.yaml')).toMatchObject([
      { ok: false, builds: false, diagnostics: [places] },
      { ok: true, builds: true },
    ]);
    for (const format of ['text', 'json', 'markdown', 'html']) {
      const args = ['status', 'apps', '--contract', 'next.yaml', '--format', format];
      const { exitCode, out } = await run(fleet, args);
      expect([exitCode, out]).toEqual([1, expect.stringContaining('apps/shop/app.js')]);
    }
  });
});

describe('--recursive', () => {
  test('one build rolls a change out to both kinds, past a project that fails', async () => {
    const fleet = await builtFleet();
    fleet.write(CONTRACT, WITH_HEADERS);
    fleet.write('broken/specs/transformations.yaml', 'extends: ../../contract\n');
    fleet.write('broken/specs/api.yaml', 'resourses: {}\n');
    const { exitCode, stdout, stderr } = await fleet.cli('build', '--recursive');
    expect(exitCode).toBe(2);
    expect(stderr).toMatch(/^broken\/specs\/api\.yaml:1:1: error/m);
    expect(stdout).toMatch(/1 of 3 projects failed: broken\.$/);
    const { services } = await status({ cwd: fleet.dir });
    expect(services.map(({ ok }) => ok)).toEqual([true, false, true]);
  });

  test('a dry run prints one patch, which applies where the command ran', async () => {
    const fleet = await builtFleet();
    fleet.write(CONTRACT, WITH_HEADERS);
    const before = fleet.contents();
    const { stdout } = await fleet.cli('apply-standards', '--recursive', '--dry-run');
    expect(fleet.contents()).toEqual(before);
    await execa('git', ['init', '-q'], { cwd: fleet.dir });
    await execa('git', ['apply'], { cwd: fleet.dir, input: `${stdout}\n` });
    expect(await run(fleet, ['check', '--recursive', '--all'])).toMatchObject({ exitCode: 0 });
  });

  test('check names files from where it ran, in every format', async () => {
    const fleet = await builtFleet();
    fleet.write('other/transformations.yaml', WITH_HEADERS);
    const from = (file: string) => path.relative('.', fleet.path(file));
    const file = from('notes/specs/transformations.yaml');
    const check = (format: string) =>
      run(fleet, ['check', '--recursive', '--require', 'other', '--format', format]);
    expect((await check('text')).out).toContain(`\n${file}:1:10: error check/not-extended`);
    expect((await check('github')).out).toMatch(new RegExp(`^::error file=.*${file},line=1`, 'm'));
    const { exitCode, out } = await check('json');
    expect(exitCode).toBe(1);
    expect(JSON.parse(out)).toMatchObject({
      ok: false,
      checked: [from('apps/shop'), from('notes')],
      diagnostics: [{ project: from('apps/shop') }, { project: from('notes'), file }],
    });
  });

  test('check prints JSON also when there is no project', async () => {
    const { exitCode, out } = await run(new Project(), [
      'check',
      '--recursive',
      '--format',
      'json',
    ]);
    expect(exitCode).toBe(2);
    expect(JSON.parse(out)).toMatchObject({
      ok: false,
      diagnostics: [{ code: 'status/no-projects' }],
    });
  });
});
