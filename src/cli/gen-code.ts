import type { Command } from 'commander';
import type { BuildOptions } from '../commands/options.js';
import { allowDataLoss, at, next, optionsOf, writingCommand } from './shared.js';
import { printBuild } from './summary.js';
import type { Terminal } from './terminal.js';

export function genCodeCommand(terminal: Terminal): Command {
  const description = 'generate a plain Express service from the specs';
  const command = writingCommand('gen-code', description, at(), next(), allowDataLoss());
  return command.action(async () => {
    const { genCode } = await import('../commands/build.js');
    const options = optionsOf<BuildOptions>(command, terminal);
    printBuild(terminal, await genCode(options), options);
  });
}
