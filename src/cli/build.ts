import type { Command } from 'commander';
import type { BuildOptions } from '../commands/options.js';
import { allowDataLoss, at, next, optionsOf, writingCommand } from './shared.js';
import { printBuild } from './summary.js';
import type { Terminal } from './terminal.js';

export function buildCommand(terminal: Terminal): Command {
  const description = 'gen-code, then apply-standards, in one write';
  const command = writingCommand('build', description, at(), next(), allowDataLoss());
  return command.action(async () => {
    const { build } = await import('../commands/build.js');
    const options = optionsOf<BuildOptions>(command, terminal);
    printBuild(terminal, await build(options), options);
  });
}
