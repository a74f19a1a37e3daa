import type { AppOptions, AppResult } from '../commands/app.js';
import type { InitAppResult } from '../commands/init-app.js';
import { printWrite, stdgen } from './summary.js';
import { count, type Terminal } from './terminal.js';

const ENVELOPE = '{"success", "data", "error", "meta"}';

export function printInitApp(terminal: Terminal, result: InitAppResult, options: AppOptions): void {
  const { app, language, own, enabled } = result;
  const apply = `apply-standards --app${options.entry ? ` --entry ${app.file}` : ''}`;
  printWrite(terminal, result, 'Starter specs are in specs/', [
    `The app is made in ${app.file}:${app.line}, in ${language}.`,
    ...own.map(({ name, location }) => {
      return `It has its own ${name} (${location.file}:${location.line}), which keeps running.`;
    }),
    `Only the mandatory standards are on: ${enabled.join(', ')}.`,
    `See what they would change: ${stdgen(`${apply} --dry-run`, options)}`,
  ]);
}

export function printApp(terminal: Terminal, result: AppResult, options: AppOptions): void {
  const { entry, folder, wrapped, report, install } = result;
  const { skipped, handlers_modified: files, standards_applied: applied } = report;
  const wrap = applied.find((standard) => standard.wrap)?.wrap;
  const which = applied.some(({ format }) => format) ? 'every successful' : 'every';
  const notice =
    wrap === 'none'
      ? 'Bodies pass as they are. Unhandled errors and unknown routes get the standard format.'
      : `Clients will now see an envelope around ${which} JSON response: ${ENVELOPE}.`;
  const sends = wrap
    ? 'at run time, so no send is edited'
    : `${count(wrapped, 'send')} in ${count(files.length, 'file')}`;
  const ifWrapped = (line: string): string[] => (wrap === 'none' ? [] : [line]);
  printWrite(terminal, result, `${entry} is standardized`, [
    `Standards, in ${folder}/: ${applied.map(({ name }) => name).join(', ')}`,
    ...ifWrapped(`Wrapped: ${sends}`),
    ...(skipped[0] ? [`Left alone: ${skipped.length}, listed in standardization-report.yaml`] : []),
    notice,
    ...ifWrapped(
      "What they read today moves to `data`. To keep a path as it is, add it to response_format's `exclude`.",
    ),
    ...(install ? [`Install ${install.packages.join(', ')}: ${install.command}`] : []),
    `Keep it so in CI: ${stdgen('check --app', options)}`,
  ]);
  if (options.dryRun) terminal.print([notice], terminal.err);
}
