import { main } from '../../src/cli/main.js';
import { Terminal } from '../../src/cli/terminal.js';

/** Runs the CLI in this process, with `-C` set to the folder. */
export async function run(project: { dir: string }, args: string[], isTTY = false) {
  const printed = { out: '', err: '' };
  const stream = (name: 'out' | 'err') => ({
    isTTY,
    write: (text: string) => (printed[name] += text),
  });
  const exitCode = await main(
    ['-C', project.dir, ...args],
    new Terminal(stream('out'), stream('err')),
  );
  return { exitCode, ...printed };
}
