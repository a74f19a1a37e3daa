import { execa } from 'execa';
import { expect, test, vi } from 'vitest';
import { builtProject, OWN_ROUTES, PING, SPECS } from '../commands/support.js';
import { Project, REPO } from '../support/project.js';
import { run } from './support.js';

test('a diagnostic has the place, the code, the cause, the line and the remedy', async () => {
  const project = new Project(SPECS);
  project.replace('specs/api.yaml', 'fields', 'feilds');
  expect(await run(project, ['build'])).toEqual({
    exitCode: 2,
    out: '',
    err: `specs/api.yaml:5:5: error spec/unknown-key: resources.Note has an unknown key "feilds".
  5 |     feilds:
    |     ^
  Did you mean "fields"?

1 error. Nothing was written.
`,
  });
});

test.each([
  [[]],
  [['biuld']],
  [['build', '--nope']],
  [['build', 'v2']],
  [['build', '--verify', '--runs', 'many']],
  [['build', '--seed', '3', '--dry-run']],
  [['init', '--entry', 'a.js']],
  [['check', '--app', '--all']],
  [['check', '--format', 'xml']],
])('bad usage %j is exit 2', async (args) => {
  expect(await run(new Project(SPECS), args)).toMatchObject({
    exitCode: 2,
    out: '',
    err: expect.stringMatching(/\w/),
  });
});

test('a version that is not there is named with the command that makes it', async () => {
  expect((await run(new Project(SPECS), ['apply-standards'])).err).toContain('give --app');
  const { out } = await run(await builtProject(), ['check', '--at', 'v9']);
  expect(out).toContain('Pick v1, or run "stdgen build --at v9".');
});

test('progress shows on a terminal only, and gen-code says what to run next', async () => {
  vi.stubEnv('TERM', 'xterm');
  const project = await builtProject();
  const piped = await run(project, ['gen-code']);
  expect(piped).toMatchObject({ exitCode: 0, err: '' });
  expect(piped.out).toContain('apply-standards');
  expect((await run(project, ['apply-standards'], true)).err).toContain('Injecting the standards…');
});

test('check prints JSON, and annotations with paths from the repository root', async () => {
  const project = await builtProject();
  project.replace('specs/api.yaml', 'fields', '"a,b\\n::c%"');
  const json = await run(project, ['check', '--format', 'json']);
  expect(json.exitCode).toBe(2);
  expect(JSON.parse(json.out)).toMatchObject({
    ok: false,
    diagnostics: [{ code: 'spec/unknown-key', file: 'specs/api.yaml', line: 5, column: 5 }],
  });
  vi.stubEnv('GITHUB_WORKSPACE', project.path('..'));
  const [annotation, verdict] = (await run(project, ['check', '--format', 'github'])).out.split(
    '\n',
  );
  expect(annotation).toMatch(
    /^::error file=case-\w+\/specs\/api.yaml,line=5,col=5,title=spec\/unknown-key::.*"a,b%0A::c%25"/,
  );
  expect(verdict).toBe('The check of v1 failed: 1 error.');
});

test('two processes at once, in another time zone and language, give the same bytes', async () => {
  const project = new Project({ ...SPECS, [OWN_ROUTES]: PING });
  const env = { TZ: 'Asia/Kathmandu', LANG: 'tr_TR.UTF-8', LC_ALL: 'tr_TR.UTF-8' };
  const build = () =>
    execa(process.execPath, [`${REPO}/bin/stdgen.js`, 'build'], { cwd: project.dir, env });
  const runs = await Promise.all([build(), build()]);
  expect(runs.filter(({ stdout }) => stdout.includes('no changes'))).toHaveLength(1);
  expect(project.contents()).toEqual((await builtProject()).contents());
});

test('only a command that reads code loads the TypeScript compiler', async () => {
  const probe = `process.on('exit', () => {
    const files = Object.keys(require.cache);
    console.error(files.some((file) => file.includes('ts-morph')) ? 'loaded' : 'not loaded');
  });`;
  const project = new Project({ 'probe.cjs': probe });
  const stdgen = async (...args: string[]) => {
    const command = ['--require', './probe.cjs', `${REPO}/bin/stdgen.js`, ...args];
    const { stderr } = await execa(process.execPath, command, { cwd: project.dir });
    return stderr.split('\n').at(-1);
  };
  expect(await stdgen('init')).toBe('not loaded');
  expect(await stdgen('build')).toBe('loaded');
  expect(await stdgen('diff', 'v1', 'v1')).toBe('not loaded');
});
