import { Command } from 'commander';
import type { CheckOptions, CheckResult } from '../commands/check.js';
import { StdgenError, type Diagnostic } from '../diagnostics/diagnostic.js';
import { rebased } from '../diagnostics/rebase.js';
import { printable, renderGithub, toJson } from '../diagnostics/render.js';
import { relativePath } from '../paths.js';
import { outcome, recursive, type RecursiveFlag } from './recursive.js';
import { app, at, entry, formatOption, optionsOf, requireSpec, type AppFlags } from './shared.js';
import { printJson, tally, type Terminal } from './terminal.js';

const FORMATS = ['text', 'json', 'github'] as const;

type Flags = CheckOptions & AppFlags & RecursiveFlag & { format: (typeof FORMATS)[number] };

export function checkCommand(terminal: Terminal): Command {
  const command = new Command('check')
    .description('fail if the output has drifted from the specs or the standards; writes nothing')
    .addOption(at())
    .option('--all', 'every version')
    .addOption(app())
    .addOption(entry())
    .addOption(recursive())
    .addOption(requireSpec())
    .addOption(formatOption(FORMATS));
  return command.action(async () => {
    const options = optionsOf<Flags>(command, terminal);
    await (options.recursive ? checkEach : checkOne)(terminal, options);
  });
}

async function checkOne(terminal: Terminal, options: Flags): Promise<void> {
  const check = options.app
    ? (await import('../commands/app.js')).checkApp
    : (await import('../commands/check.js')).check;
  const result = await check(options);
  terminal.exitCode = result.exitCode;
  if (options.format === 'json') {
    const { ok, checked, diagnostics } = result;
    return printJson(terminal, { ok, checked, diagnostics: diagnostics.map(toJson) });
  }
  printFindings(terminal, result.diagnostics, options);
  terminal.print([summary(result)]);
}

async function checkEach(terminal: Terminal, options: Flags): Promise<void> {
  const { checkProject } = await import('../commands/check-project.js');
  const { visitProjects } = await import('../status/visit.js');
  const exitCodes = new Map<string, number>();
  const { format } = options;
  const diagnostics: object[] = [];
  const report = (project: string | null, found: Diagnostic[]): void => {
    // A finding that is in no file would not say which project it is about.
    const named = (each: Diagnostic): Diagnostic =>
      each.location || !project ? each : { ...each, message: `${project}: ${each.message}` };
    if (format !== 'json') printFindings(terminal, found.map(named), { format });
    else for (const each of found) diagnostics.push({ project, ...toJson(each) });
  };
  try {
    for (const visit of visitProjects(options, '.')) {
      const result = await checkProject(visit, options.all);
      exitCodes.set(visit.path, result.exitCode);
      report(
        visit.path,
        result.diagnostics.map((each) => rebased(each, visit.path)),
      );
      if (format !== 'json') terminal.print([`${printable(visit.path)}: ${summary(result)}`]);
    }
  } catch (error) {
    // As in one project, bad usage is printed in the format that was asked for.
    if (!(error instanceof StdgenError)) throw error;
    terminal.exitCode = error.exitCode;
    report(null, error.diagnostics);
  }
  terminal.exitCode = Math.max(terminal.exitCode, ...exitCodes.values());
  const checked = [...exitCodes.keys()];
  if (format === 'json') printJson(terminal, { ok: terminal.exitCode === 0, checked, diagnostics });
  else if (checked.length > 0) terminal.print([outcome(exitCodes)]);
}

function printFindings(terminal: Terminal, found: Diagnostic[], { format, cwd }: Flags): void {
  if (format === 'text') return terminal.report(found, terminal.out);
  terminal.print(found.map((each) => renderGithub(each, annotationFolder(cwd))));
}

/** GitHub takes paths from the root of the repository, wherever the step runs. */
function annotationFolder(cwd = '.'): string {
  return relativePath(process.env.GITHUB_WORKSPACE ?? '.', cwd);
}

function summary({ ok, checked, diagnostics }: CheckResult): string {
  const subject = checked.length > 0 ? ` of ${checked.join(', ')}` : '';
  const found = diagnostics.length > 0 ? `: ${tally(diagnostics)}` : '';
  return `The check${subject} ${ok ? 'passed' : 'failed'}${found}.`;
}
