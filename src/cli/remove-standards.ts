import type { Command } from 'commander';
import type { VersionOptions } from '../commands/options.js';
import { app, at, optionsOf, writingCommand, type AppFlags } from './shared.js';
import { printBuild, printWrite } from './summary.js';
import type { Terminal } from './terminal.js';

export function removeStandardsCommand(terminal: Terminal): Command {
  const description = 'take out what apply-standards put in';
  const command = writingCommand('remove-standards', description, at(), app());
  return command.action(async () => {
    const options = optionsOf<VersionOptions & AppFlags>(command, terminal);
    if (options.app) {
      const { removeFromApp } = await import('../commands/app.js');
      return printWrite(terminal, await removeFromApp(options), 'The app has no standards');
    }
    const { removeStandards } = await import('../commands/build.js');
    printBuild(terminal, await removeStandards(options), options);
  });
}
