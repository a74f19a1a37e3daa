import { expect, test } from 'vitest';
import { appProject } from '../app/support.js';
import { APP } from '../status/support.js';
import { Project } from '../support/project.js';
import { run } from './support.js';

async function summaryWith(entry: string): Promise<string> {
  const specs = `transformations: [${entry}]\n`;
  const project = appProject({ 'app.js': APP, 'specs/transformations.yaml': specs });
  return (await run(project, ['apply-standards', '--app'])).out;
}

test("an app's summary says what its clients will see under each wire format", async () => {
  const unwrapped = await summaryWith('{ id: response_format, config: { wrap: none } }');
  expect(unwrapped).toContain('Bodies pass as they are.');
  expect(unwrapped).not.toMatch(/envelope|Wrapped|`data`/);
  const excluded = await summaryWith("{ id: response_format, applies_to: { exclude: ['*'] } }");
  expect(excluded).toContain(
    'Bodies pass as they are. Unhandled errors and unknown routes get the standard',
  );
  expect(excluded).not.toMatch(/envelope|Wrapped/);
  const partly = await summaryWith(
    '{ id: response_format, applies_to: { include: [/v2/*], exclude: [/v2/a] } }',
  );
  expect(partly).toContain('around every JSON response at /v2/*, except at /v2/a:');
  const atRunTime = await summaryWith('{ id: response_format, config: { wrap: runtime } }');
  expect(atRunTime).toContain('Wrapped: at run time');
  const problems = await summaryWith('{ id: error_handler, config: { format: problem } }');
  expect(problems).toContain('around every successful JSON response');
});

test('init explains the choice, and recommends one when there are many sends', async () => {
  const outputOf = async (sends: number, ...flags: string[]) => {
    const handler = `exports.f = (req, res) => {\n${'res.json(1);\n'.repeat(sends)}};`;
    const project = new Project({ 'app.js': "const app = require('express')();", 'a.js': handler });
    return (await run(project, ['init', '--app', ...flags])).out;
  };
  expect(await outputOf(20)).toMatch(/edits 20 sends in 1 file\.\n.*--keep-responses --force\nSee/);
  expect(await outputOf(21)).toMatch(/recommended.*wrap: runtime/);
  expect(await outputOf(21, '--keep-responses')).toMatch(/only app\.js is edited\.\n.*\nSee/);
  const alone = await run(new Project(), ['init', '--keep-responses']);
  expect([alone.exitCode, alone.err]).toEqual([2, expect.stringContaining('needs --app')]);
});
