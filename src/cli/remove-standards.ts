import type { Command } from 'commander';
import type { VersionOptions } from '../commands/options.js';
import { at, optionsOf, writingCommand } from './shared.js';
import { printBuild } from './summary.js';
import type { Terminal } from './terminal.js';

export function removeStandardsCommand(terminal: Terminal): Command {
  const description = 'take out what apply-standards put in';
  const command = writingCommand('remove-standards', description, at());
  return command.action(async () => {
    const { removeStandards } = await import('../commands/build.js');
    const options = optionsOf<VersionOptions>(command, terminal);
    printBuild(terminal, await removeStandards(options), options);
  });
}
