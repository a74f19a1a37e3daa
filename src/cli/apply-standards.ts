import type { Command } from 'commander';
import type { AppOptions } from '../commands/app.js';
import type { GenerateOptions } from '../commands/options.js';
import { printApp } from './app-summary.js';
import { recursive, writeInEach, type RecursiveFlag } from './recursive.js';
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

type Flags = GenerateOptions & AppFlags & RecursiveFlag;

export function applyStandardsCommand(terminal: Terminal): Command {
  const description = 'write the middleware, inject it, and write the report';
  const command = writingCommand(
    'apply-standards',
    description,
    at(),
    allowDataLoss(),
    app(),
    entry(),
    recursive(),
  );
  return command.action(() => writeInEach(terminal, optionsOf<Flags>(command, terminal), runApply));
}

async function runApply(terminal: Terminal, options: Flags): Promise<void> {
  if (options.app) return runApplyToApp(terminal, options);
  const { applyStandards } = await import('../commands/build.js');
  printBuild(terminal, await applyStandards(options), options);
}

export async function runApplyToApp(terminal: Terminal, options: AppOptions): Promise<void> {
  const { applyToApp } = await import('../commands/app.js');
  printApp(terminal, await applyToApp(options), options);
}
