import { Command, Option } from 'commander';
import type { ProjectOptions } from '../commands/options.js';
import type { Terminal } from './terminal.js';

export const at = (): Option =>
  new Option('--at <version>', 'the version, such as v2 (default: the newest, or v1)');

export const next = (): Option =>
  new Option('--next', 'create a new version, and leave the older ones as they are');

export const allowDataLoss = (): Option =>
  new Option('--allow-data-loss', 'let a migration drop stored data');

export const formatOption = (formats: readonly string[]): Option =>
  new Option('--format <format>', 'how to print').choices(formats).default('text');

export const requireSpec = (): Option =>
  new Option('--require <spec>', 'fail unless the project extends this file, folder or package');

export interface AppFlags {
  app?: boolean;
  entry?: string;
}

export const app = (): Option =>
  new Option('--app', 'work on the hand-written Express app in the project folder').conflicts([
    'at',
    'all',
    'allowDataLoss',
  ]);

export const entry = (): Option =>
  new Option('--entry <file>', 'with --app: the file that calls express(), if there are several');

export function writingCommand(name: string, description: string, ...options: Option[]): Command {
  const command = new Command(name).description(description);
  for (const option of options) command.addOption(option);
  return command
    .option('--dry-run', 'print the diff, and write nothing')
    .option('--force', 'replace files that were edited or are in the way, after saving copies');
}

/** The flags as the exported functions take them. */
export function optionsOf<Flags extends object>(
  command: Command,
  terminal: Terminal,
): Flags & ProjectOptions {
  const { C: cwd, ...flags } = command.optsWithGlobals<AppFlags & { C?: string }>();
  if (flags.entry !== undefined && !flags.app) command.error('error: --entry needs --app');
  return { ...(flags as Flags), cwd, onProgress: terminal.progress };
}
