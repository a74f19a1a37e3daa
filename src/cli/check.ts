import path from 'node:path';
import { Command, Option } from 'commander';
import type { CheckOptions, CheckResult } from '../commands/check.js';
import { renderGithub, toJson } from '../diagnostics/render.js';
import { app, at, entry, optionsOf, type AppFlags } from './shared.js';
import { tally, type Terminal } from './terminal.js';

const FORMATS = ['text', 'json', 'github'] as const;

type Flags = CheckOptions & AppFlags & { format: (typeof FORMATS)[number] };

export function checkCommand(terminal: Terminal): Command {
  const command = new Command('check')
    .description('fail if the output has drifted from the specs or the standards; writes nothing')
    .addOption(at())
    .option('--all', 'every version')
    .addOption(app())
    .addOption(entry())
    .option('--require <spec>', 'fail unless the project extends this file, folder or package')
    .addOption(new Option('--format <format>', 'how to print').choices(FORMATS).default('text'));
  return command.action(async () => {
    const options = optionsOf<Flags>(command, terminal);
    const check = options.app
      ? (await import('../commands/app.js')).checkApp
      : (await import('../commands/check.js')).check;
    const result = await check(options);
    terminal.exitCode = result.exitCode;
    if (options.format === 'json') {
      const { ok, checked, diagnostics } = result;
      const json = { ok, checked, diagnostics: diagnostics.map(toJson) };
      return terminal.print([JSON.stringify(json, null, 2)]);
    }
    if (options.format === 'text') terminal.report(result.diagnostics, terminal.out);
    else {
      const folder = annotationFolder(options.cwd);
      terminal.print(result.diagnostics.map((each) => renderGithub(each, folder)));
    }
    terminal.print([summary(result)]);
  });
}

/** GitHub takes paths from the root of the repository, wherever the step runs. */
function annotationFolder(cwd = '.'): string {
  return path.relative(process.env.GITHUB_WORKSPACE ?? '.', cwd).replaceAll(path.sep, '/');
}

function summary({ ok, checked, diagnostics }: CheckResult): string {
  const subject = checked.length > 0 ? ` of ${checked.join(', ')}` : '';
  const found = diagnostics.length > 0 ? `: ${tally(diagnostics)}` : '';
  return `The check${subject} ${ok ? 'passed' : 'failed'}${found}.`;
}
