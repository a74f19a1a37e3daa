import { Option } from 'commander';
import type { WriteOptions } from '../commands/options.js';
import { listed } from '../diagnostics/listed.js';
import { printable } from '../diagnostics/render.js';
import type { AppFlags } from './shared.js';
import { count, printFailure, Terminal } from './terminal.js';

export interface RecursiveFlag {
  recursive?: boolean;
}

/** The flags that it refuses are choices to make for one project at a time. */
export const recursive = (): Option =>
  new Option('--recursive', 'every project in or below the project folder').conflicts([
    'app',
    'entry',
    'at',
    'next',
    'allowDataLoss',
  ]);

/** Runs a writing command once or, with `--recursive`, in each project as its kind needs. */
export async function writeInEach<Options extends WriteOptions & AppFlags & RecursiveFlag>(
  terminal: Terminal,
  options: Options,
  run: (terminal: Terminal, options: Options) => Promise<void>,
): Promise<void> {
  if (!options.recursive) return run(terminal, options);
  const { visitProjects } = await import('../status/visit.js');
  const { failureOf } = await import('../status/failure.js');
  // The output of a dry run is a patch.
  const stream = options.dryRun ? terminal.err : terminal.out;
  const exitCodes = new Map<string, number>();
  for (const { path, kind, failure } of visitProjects(options, '.')) {
    terminal.print([`${exitCodes.size > 0 ? '\n' : ''}${printable(path)}:`], stream);
    const own = new Terminal(terminal.out, terminal.err, path);
    const app = kind === 'hand-written';
    try {
      if (failure) throw failure;
      await run(own, { ...options, cwd: path, diffPrefix: path, app, onProgress: own.progress });
    } catch (error) {
      own.exitCode = printFailure(own, failureOf(error));
    }
    exitCodes.set(path, own.exitCode);
  }
  terminal.exitCode = Math.max(...exitCodes.values());
  terminal.print(['', outcome(exitCodes)], stream);
}

/** The last line of a recursive run, from the exit code of each project. */
export function outcome(exitCodes: ReadonlyMap<string, number>): string {
  const failed = [...exitCodes].filter(([, code]) => code > 0).map(([path]) => printable(path));
  const all = count(exitCodes.size, 'project');
  return failed[0]
    ? `${failed.length} of ${all} failed: ${listed(failed)}.`
    : `${all}, none failed.`;
}
