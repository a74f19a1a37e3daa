import fs from 'node:fs';
import path from 'node:path';
import { diagnostic, hasErrors, StdgenError, type Diagnostic } from '../diagnostics/diagnostic.js';
import { ordered } from '../diagnostics/render.js';
import { Folder } from '../workspace/folder.js';
import type { ProjectOptions } from './options.js';

/** Runs a command in the project folder, and turns a fault of the disk into a diagnostic. */
export async function inProject<Result>(
  { cwd = '.' }: ProjectOptions,
  command: (project: Folder) => Promise<Result>,
): Promise<Result> {
  const projectDir = path.resolve(cwd);
  if (!fs.existsSync(projectDir) || !fs.statSync(projectDir).isDirectory()) {
    throw badUsage(`There is no folder ${projectDir}.`, 'Make it, or name another with -C.');
  }
  try {
    return await command(new Folder(projectDir));
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    const message = `${error.message.replaceAll(projectDir + path.sep, '')}.`;
    const remedy = 'Check the permissions and the free space there. Nothing was changed.';
    throw new StdgenError([diagnostic('workspace/io', undefined, message, remedy)], 1);
  }
}

/** An error here is a conflict with what is on disk. Gives the warnings. */
export function stopOnErrors(diagnostics: Diagnostic[]): Diagnostic[] {
  if (hasErrors(diagnostics)) throw new StdgenError(ordered(diagnostics), 1);
  return diagnostics;
}

export function badUsage(message: string, remedy: string): StdgenError {
  return new StdgenError([diagnostic('usage/invalid', undefined, message, remedy)], 2);
}

export function rejectTogether(options: object, one: string, other: string): void {
  const given = new Map(Object.entries(options));
  if (!given.get(one) || !given.get(other)) return;
  throw badUsage(`--${one} and --${other} do not go together.`, 'Give one of them.');
}
