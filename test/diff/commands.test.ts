import { beforeAll, expect, test, vi } from 'vitest';
import { main } from '../../src/cli/main.js';
import { Terminal } from '../../src/cli/terminal.js';
import { build, diff } from '../../src/index.js';
import { loadService } from '../../src/pipeline/load.js';
import { builtProject, rejection } from '../commands/support.js';
import type { Project } from '../support/project.js';

vi.mock('../../src/pipeline/load.js', { spy: true });

async function run(project: Project, ...args: string[]) {
  const [out, err] = [[] as string[], [] as string[]];
  const terminal = new Terminal(
    { write: (text) => out.push(text) },
    { write: (text) => err.push(text) },
  );
  const exitCode = await main(['-C', project.dir, ...args], terminal);
  return { exitCode, out: out.join(''), err: err.join('') };
}

const closeRoute = (project: Project) =>
  project.replace('specs/api.yaml', 'access: public', 'access: authenticated');

const TEXT = `Breaking
  Access was public, is now authenticated
    POST /api/v1/publish

Compatible
  Can now fail with auth/missing_token
    POST /api/v1/publish
`;

let project: Project;
let cut: Awaited<ReturnType<typeof run>>;

beforeAll(async () => {
  project = await builtProject();
  closeRoute(project);
  cut = await run(project, 'build', '--next');
});

test('--next prints what diff prints, and does not warn', async () => {
  const listed = await run(project, 'diff', 'v1', 'v2');
  expect(listed).toMatchObject({ exitCode: 0, out: expect.stringContaining(TEXT), err: '' });
  expect(listed.out).toMatch(/\nAPI changes from v1 to v2: 1 breaking, \d compatible\.\n$/);
  expect(cut).toMatchObject({ exitCode: 0, out: expect.stringContaining(listed.out), err: '' });
});

test('--fail-on-breaking goes by direction', async () => {
  const gate = async (...sides: string[]) =>
    (await run(project, 'diff', ...sides, '--fail-on-breaking')).exitCode;
  expect([await gate('v1', 'v2'), await gate('v2', 'v1'), await gate('v1', 'specs')]).toEqual([
    1, 0, 1,
  ]);
  expect((await run(project, 'diff', 'v2', 'specs')).out).toBe(
    'API changes from v2 to specs: none.\n',
  );
});

test('--fail-on-wider-access goes by direction', async () => {
  const gate = (...sides: string[]) => run(project, 'diff', ...sides, '--fail-on-wider-access');
  expect((await gate('v1', 'v2')).exitCode).toBe(0);
  expect(await gate('v2', 'v1')).toMatchObject({
    exitCode: 1,
    out: expect.stringContaining(
      'Wider access\n  publish_note: POST /api/v1/publish\n    nobody (was 401)',
    ),
  });
});

test('JSON has the changes with their kinds and routes', async () => {
  const { from, to, breaking, changes } = JSON.parse(
    (await run(project, 'diff', 'v1', 'v2', '--format', 'json')).out,
  );
  expect([from, to, breaking]).toEqual(['v1', 'v2', true]);
  expect(changes[0]).toEqual({
    breaking: true,
    kind: 'access',
    message: 'Access was public, is now authenticated',
    routes: ['POST /api/v1/publish'],
  });
});

test("a spec's text stays text in Markdown and on a terminal", async () => {
  const odd = await builtProject();
  odd.replace('specs/api.yaml', '{ type: string }', '{ enum: ["a|<b>\\u009b\\u202e"] }');
  const { out } = await run(odd, 'diff', 'v1', 'specs', '--format', 'markdown');
  expect(out).toContain('### Breaking\n\n| Change | Routes |\n| --- | --- |\n');
  expect(out).toContain('| Input NoteInput.title is now limited to "a\\|\\<b\\>');
  expect((await run(odd, 'diff', 'v1', 'specs')).out).toContain('"a|<b>\\u{9b}\\u{202e}"');
});

test.each([
  ['v9', 'workspace/no-version'],
  ['v0', 'usage/invalid'],
  ['nowhere', 'usage/invalid'],
  ['specs/api.yaml', 'usage/invalid'],
])('%s cannot be compared', async (to, code) => {
  const refused = await rejection(diff({ cwd: project.dir, from: 'v1', to }));
  expect(refused).toEqual([2, expect.stringContaining(code)]);
});

test('a build into a version warns of breaking changes alone, and once', async () => {
  const inPlace = await builtProject();
  const warnings = async () => (await build({ cwd: inPlace.dir })).diagnostics;
  closeRoute(inPlace);
  inPlace.replace('specs/api.yaml', 'service:', 'x-harmless: 1\nservice:');
  expect(await warnings()).toMatchObject([
    {
      code: 'workspace/breaking-change',
      severity: 'warning',
      location: { source: expect.stringContaining('access: authenticated') },
      message: expect.stringContaining('is now authenticated (POST /api/v1/publish)'),
      remedy: expect.stringContaining('--next'),
    },
  ]);

  vi.mocked(loadService).mockClear();
  expect(await warnings()).toEqual([]);
  expect(loadService).toHaveBeenCalledTimes(1);

  inPlace.replace('specs/api.yaml', 'access: authenticated', 'access: public');
  expect(await warnings()).toEqual([]);
});
