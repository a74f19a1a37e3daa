import type { Command } from 'commander';
import type { WriteOptions } from '../commands/options.js';
import { optionsOf, writingCommand } from './shared.js';
import { printWrite, stdgen } from './summary.js';
import type { Terminal } from './terminal.js';

export function initCommand(terminal: Terminal): Command {
  const command = writingCommand('init', 'write commented starter specs');
  return command.action(async () => {
    const { init } = await import('../commands/init.js');
    const options = optionsOf<WriteOptions>(command, terminal);
    printWrite(terminal, await init(options), 'Starter specs are in specs/', [
      `Edit them, or build them as they are: ${stdgen('build', options)}`,
    ]);
  });
}
