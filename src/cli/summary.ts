import path from 'node:path';
import type { BuildResult } from '../commands/build.js';
import type { ProjectOptions } from '../commands/options.js';
import type { WriteResult } from '../commands/result.js';
import { listed } from '../diagnostics/listed.js';
import { renderText } from '../diff/render.js';
import { count, type Terminal } from './terminal.js';

const MAX_LISTED = 5;

/** Prints the warnings, then the diff of a dry run or else `headline` and `advice`. */
export function printWrite(
  terminal: Terminal,
  result: WriteResult,
  headline: string,
  advice: string[] = [],
): void {
  terminal.report(result.diagnostics);
  const counts = ['added', 'changed', 'deleted']
    .map((kind) => ({ kind, files: result.changes.filter((change) => change.kind === kind) }))
    .filter(({ files }) => files.length > 0)
    .map(({ kind, files }) => `${count(files.length, 'file')} ${kind}`);
  const changes = counts.join(', ') || 'no changes';
  if (result.diff !== undefined) {
    terminal.out.write(result.diff);
    terminal.print([`Dry run: ${changes}. Nothing was written.`], terminal.err);
    return;
  }
  const copies = result.backup && path.posix.join(terminal.folder, result.backup);
  const backup = copies ? [`Copies of the replaced files are in ${copies}.`] : [];
  terminal.print([`${headline}: ${changes}.`, ...backup, ...advice]);
}

export function printBuild(
  terminal: Terminal,
  result: BuildResult,
  options: ProjectOptions & { at?: string },
): void {
  const { version, cutFrom, serviceDir, report, apiDiff } = result;
  // The output of a dry run is a patch.
  if (apiDiff)
    terminal.print(renderText(apiDiff), result.diff === undefined ? terminal.out : terminal.err);
  const origin = cutFrom ? `, created from ${cutFrom},` : '';
  const headline = `${version}${origin} is ${report ? 'standardized' : 'plain'}`;
  if (!report) {
    const command = stdgen(`apply-standards${options.at ? ` --at ${version}` : ''}`, options);
    const advice = [`It has no standards, and "stdgen check" fails until you run: ${command}`];
    return printWrite(terminal, result, headline, advice);
  }
  const folder = shellWord(path.join(options.cwd ?? '', serviceDir));
  const skipped = report.skipped.map(({ file, line }) => `${file}:${line}`);
  printWrite(terminal, result, headline, [
    `Standards: ${report.standards_applied.map(({ name }) => name).join(', ')}`,
    ...named('Sends and routes left alone (the report says why)', skipped),
    ...named('Responding with 501 until written in src/custom/operations/', report.unimplemented),
    `Start it: cd ${folder} && npm install && npm start`,
  ]);
}

/** A command for the user to run next, in the same project folder. */
export function stdgen(command: string, { cwd }: ProjectOptions): string {
  return `stdgen ${cwd === undefined ? '' : `-C ${shellWord(cwd)} `}${command}`;
}

function named(label: string, names: string[]): string[] {
  return names.length === 0 ? [] : [`${label}: ${listed(names, MAX_LISTED)}`];
}

function shellWord(text: string): string {
  return /^[\w./\\:@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
