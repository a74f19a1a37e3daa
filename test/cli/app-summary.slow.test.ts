import { expect, test } from 'vitest';
import { appProject } from '../app/support.js';
import { APP } from '../status/support.js';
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
  const atRunTime = await summaryWith('{ id: response_format, config: { wrap: runtime } }');
  expect(atRunTime).toContain('Wrapped: at run time');
  const problems = await summaryWith('{ id: error_handler, config: { format: problem } }');
  expect(problems).toContain('around every successful JSON response');
});
