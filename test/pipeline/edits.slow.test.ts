import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { adopt, build, check, StdgenError } from '../../src/index.js';
import { builtProject, SERVICE } from '../commands/support.js';
import { Project } from '../support/project.js';

const PROJECT_FILES = ['compose.yaml', 'README.md', 'tsconfig.json', 'Dockerfile'];
const ADOPTED = [
  'src/api/handlers/note.ts',
  'src/middleware/setup.ts',
  'src/domain/resources.ts',
  'docs/errors.md',
];

/** Each changes several of those files. The last text is then in the service's README. */
const SPEC_CHANGES = [
  ['api', 'name: notes', 'name: memos', 'memos'],
  ['api', 'title:', 'body: { type: string, optional: true }\n      title:', 'Route'],
  [
    'api',
    'operations:',
    "operations:\n  pin: { route: 'POST /notes/{note_id}/pin', within: Note }",
    '/pin',
  ],
  ['api', /operations:[^]*/, 'operations:\n  share: { route: POST /share }', '/share'],
  ['transformations', '- id: logging', '- id: cache', 'REDIS_URL'],
] as const;

const edit = fc.record({
  kind: fc.constantFrom('insert', 'extend', 'delete'),
  at: fc.noBias(fc.nat(9999)),
});
const scenario = fc.record({
  file: fc.constantFrom(...PROJECT_FILES, ...ADOPTED),
  edits: fc.array(edit, { minLength: 1, maxLength: 6 }),
  changes: fc.subarray([...SPEC_CHANGES], { minLength: 1 }),
  next: fc.boolean(),
  out: fc.boolean(),
});

test('a random edit survives a change of the specs, or the build stops with nothing lost', async () => {
  const template = await builtProject();
  for (const file of ADOPTED) await adopt({ cwd: template.dir, file, reason: 'To edit it' });
  const outcomes = { merged: 0, conflict: 0 };

  const property = fc.asyncProperty(scenario, async ({ file, edits, changes, next, out }) => {
    const project = new Project(out ? { 'stdgen.yaml': 'out: service' } : {});
    const cwd = project.dir;
    fs.cpSync(template.dir, cwd, { recursive: true });
    if (out) await build({ cwd });
    const path = `${out ? 'service' : SERVICE}/${file}`;
    const lines = project.read(path).split('\n');
    const deleted: string[] = [];
    edits.forEach(({ kind, at }, number) => {
      const index = at % lines.length;
      const comment = `/* mine ${number} */`;
      if (kind === 'insert') lines.splice(index, 0, comment);
      else if (kind === 'extend') lines[index] += ` ${comment}`;
      else deleted.push(...lines.splice(index, 1));
    });
    project.write(path, lines.join('\n'));
    for (const [spec, from, to] of changes) project.replace(`specs/${spec}.yaml`, from, to);

    const before = project.contents();
    const result = await build({ cwd, next }).catch((error: unknown) => error as StdgenError);
    if (result instanceof Error) {
      // An edit may also break a marker region or the syntax.
      expect(result).toBeInstanceOf(StdgenError);
      const errors = result.diagnostics.filter(({ severity }) => severity === 'error');
      expect(new Set(errors.map(({ location }) => location?.file))).toEqual(new Set([path]));
      expect(result.exitCode).toBe(1);
      expect(project.contents()).toEqual(before);
      if (errors[0]!.code === 'workspace/merge-conflict') outcomes.conflict++;
      return;
    }
    const after = project.read(`${result.serviceDir}/${file}`);
    const comments = (text: string) => text.match(/\/\* mine \d \*\//g)?.sort();
    expect(comments(after)).toEqual(comments(lines.join('\n')));
    // A deleted line stays deleted, unless it is a marker, or is so short that new code has it too.
    const gone = deleted.filter(
      (line) => line.length > 40 && !lines.includes(line) && !/<<<|^import/.test(line),
    );
    expect(after.split('\n').filter((line) => gone.includes(line))).toEqual([]);
    if (file === 'README.md')
      expect(after.toLowerCase().replaceAll('\\', '')).toContain(changes.at(-1)![3].toLowerCase());
    expect((await build({ cwd })).changes).toEqual([]);
    expect((await check({ cwd })).ok).toBe(true);
    outcomes.merged++;
  });
  await fc.assert(property, { seed: 1, numRuns: 60, endOnFailure: true });
  expect(outcomes.merged).toBeGreaterThan(15);
  expect(outcomes.conflict).toBeGreaterThan(3);
}, 300_000);
