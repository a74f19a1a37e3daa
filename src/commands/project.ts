import fs from 'node:fs';
import path from 'node:path';
import { diagnostic, StdgenError } from '../diagnostics/diagnostic.js';
import { badUsage } from '../diagnostics/stop.js';
import { readOut } from '../spec/project-file.js';
import { outFolder, Project } from '../workspace/project.js';
import type { ProjectOptions } from './options.js';

/** Runs a command in the project folder, and turns a file system error into a diagnostic. */
export async function inProject<Result>(
  { cwd = '.' }: ProjectOptions,
  command: (project: Project) => Promise<Result>,
): Promise<Result> {
  const projectDir = path.resolve(cwd);
  if (!fs.existsSync(projectDir) || !fs.statSync(projectDir).isDirectory()) {
    throw badUsage(`There is no folder ${projectDir}.`, 'Make it, or name another with -C.');
  }
  try {
    const out = readOut(projectDir);
    return await command(new Project(projectDir, out && outFolder(out.value, out.location)));
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    const message = `${error.message.replaceAll(projectDir + path.sep, '')}.`;
    const remedy = 'Check the permissions and the free space there. Nothing was changed.';
    throw new StdgenError([diagnostic('workspace/io', undefined, message, remedy)], 1);
  }
}

export function rejectTogether(options: object, one: string, other: string): void {
  const given = new Map(Object.entries(options));
  if (!given.get(one) || !given.get(other)) return;
  throw badUsage(`--${one} and --${other} do not go together.`, 'Give one of them.');
}
