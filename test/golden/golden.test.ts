// Each folder here is one case:
//   specs/     the specs
//   before/    optional: specs that are built first
//   custom/    optional: the user's files, as in the service's src/custom/
//   expected/  files by their path in the service, and diagnostics.txt for errors and warnings
// A case whose name starts with "plain" is generated without the standards.
// To expect another file, create it empty. To update the files: npx vitest run test/golden -u
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { renderText } from '../../src/diagnostics/render.js';
import { build, genCode, StdgenError } from '../../src/index.js';
import { SERVICE } from '../support/build.js';
import { Project } from '../support/project.js';

const cases = fs.readdirSync(import.meta.dirname).filter((name) => !name.endsWith('.ts'));

test.each(cases)('%s', async (name) => {
  const folder = (child: string) => path.join(import.meta.dirname, name, child);
  const project = new Project();
  const copy = (from: string, to: string) =>
    fs.cpSync(folder(from), project.path(to), { recursive: true });
  const generate = () => (name.startsWith('plain') ? genCode : build)({ cwd: project.dir });

  if (fs.existsSync(folder('custom'))) copy('custom', `${SERVICE}/src/custom`);
  if (fs.existsSync(folder('before'))) {
    copy('before', 'specs');
    await generate();
  }
  copy('specs', 'specs');
  const { diagnostics } = await generate().catch((error: unknown) => {
    if (error instanceof StdgenError) return error;
    throw error;
  });
  const messages = diagnostics.map((each) => `${renderText(each)}\n`).join('\n');
  if (messages) project.write(`${SERVICE}/diagnostics.txt`, messages);

  const expected = fs
    .readdirSync(folder('expected'), { recursive: true, encoding: 'utf8' })
    .filter((file) => fs.statSync(folder(`expected/${file}`)).isFile());
  expect(expected, 'expected files').not.toEqual([]);
  if (!expected.includes('diagnostics.txt')) expect(messages).toBe('');
  expect(
    expected.filter((file) => !project.has(`${SERVICE}/${file}`)),
    'not generated',
  ).toEqual([]);
  for (const file of expected) {
    await expect
      .soft(project.read(`${SERVICE}/${file}`))
      .toMatchFileSnapshot(folder(`expected/${file}`));
  }
});
