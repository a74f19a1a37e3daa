import type { Command } from 'commander';
import type { GenerateOptions } from '../commands/options.js';
import { allowDataLoss, at, optionsOf, writingCommand } from './shared.js';
import { printBuild } from './summary.js';
import type { Terminal } from './terminal.js';

export function applyStandardsCommand(terminal: Terminal): Command {
  const description = 'write the middleware, inject it, and write the report';
  const command = writingCommand('apply-standards', description, at(), allowDataLoss());
  return command.action(async () => {
    const { applyStandards } = await import('../commands/build.js');
    const options = optionsOf<GenerateOptions>(command, terminal);
    printBuild(terminal, await applyStandards(options), options);
  });
}
