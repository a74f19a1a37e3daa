import type { Command } from 'commander';
import type { GenerateOptions } from '../commands/options.js';
import { printApp } from './app-summary.js';
import {
  allowDataLoss,
  app,
  at,
  entry,
  optionsOf,
  writingCommand,
  type AppFlags,
} from './shared.js';
import { printBuild } from './summary.js';
import type { Terminal } from './terminal.js';

export function applyStandardsCommand(terminal: Terminal): Command {
  const description = 'write the middleware, inject it, and write the report';
  const command = writingCommand(
    'apply-standards',
    description,
    at(),
    allowDataLoss(),
    app(),
    entry(),
  );
  return command.action(async () => {
    const options = optionsOf<GenerateOptions & AppFlags>(command, terminal);
    if (options.app) {
      const { applyToApp } = await import('../commands/app.js');
      return printApp(terminal, await applyToApp(options), options);
    }
    const { applyStandards } = await import('../commands/build.js');
    printBuild(terminal, await applyStandards(options), options);
  });
}
