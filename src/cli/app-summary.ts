import type { AppOptions, AppResult } from '../commands/app.js';
import type { InitAppOptions, InitAppResult } from '../commands/init-app.js';
import type { Location } from '../diagnostics/diagnostic.js';
import { listed } from '../diagnostics/listed.js';
import { printWrite, stdgen } from './summary.js';
import { count, type Terminal } from './terminal.js';

const ENVELOPE = '{"success", "data", "error", "meta"}';
/** Beyond this, the diff is more than a reviewer wants to read. */
const MANY_SENDS = 20;

export function printInitApp(
  terminal: Terminal,
  result: InitAppResult,
  options: InitAppOptions,
): void {
  const { app, subApps, language, own, enabled } = result;
  const entry = options.entry ? ` --entry ${app.file}` : '';
  const keep = stdgen(`init --app${entry} --keep-responses --force`, options);
  printWrite(terminal, result, 'Starter specs are in specs/', [
    `The app is made in ${app.file}:${app.line}, in ${language}.`,
    ...subAppLines(subApps, app.file),
    ...own.map(({ name, location }) => {
      return `It has its own ${name} (${location.file}:${location.line}), which keeps running.`;
    }),
    `Only the mandatory standards are on: ${enabled.join(', ')}.`,
    ...(options.keepResponses ? keptLines(app.file) : choiceLines(result.edits, keep)),
    `See what they would change: ${stdgen(`apply-standards --app${entry} --dry-run`, options)}`,
  ]);
}

function keptLines(entry: string): string[] {
  return [
    `With this spec, clients see nothing new but the request id, and only ${entry} is edited.`,
    'To move to the standard envelope later, set "wrap: runtime", and remove the exclude of error_handler.',
  ];
}

function choiceLines({ sends, files }: InitAppResult['edits'], keep: string): string[] {
  return [
    `With this spec, every JSON response gets an envelope, which edits ${count(sends, 'send')} in ${count(files, 'file')}.`,
    `To change nothing for clients but the request id, and edit only the app's file: ${keep}`,
    ...(sends > MANY_SENDS
      ? [
          'With this many sends, that is recommended, or else "wrap: runtime": the same envelope, with no send edited.',
        ]
      : []),
  ];
}

function subAppLines(subApps: Location[], entry: string): string[] {
  if (subApps.length === 0) return [];
  const files = listed(
    subApps.map(({ file }) => file),
    3,
  );
  return [
    `Other apps are made in ${files}. They have the standards only when ${entry} mounts them, so a test that serves one alone sees no request id and no envelope.`,
  ];
}

export function printApp(terminal: Terminal, result: AppResult, options: AppOptions): void {
  const { entry, folder, wrapped, report, effects, subApps, ignoredIn, install } = result;
  const { skipped, handlers_modified: files, standards_applied: applied } = report;
  const sends = {
    sends: [`Wrapped: ${count(wrapped, 'send')} in ${count(files.length, 'file')}`],
    runtime: ['Wrapped: at run time, so no send is edited'],
    none: [],
  };
  const notices = noticesOf(effects);
  printWrite(terminal, result, `${entry} is standardized`, [
    `Standards, in ${folder}/: ${applied.map(({ name }) => name).join(', ')}`,
    ...sends[effects.wrap],
    ...(skipped[0] ? [`Left alone: ${skipped.length}, listed in standardization-report.yaml`] : []),
    ...notices,
    ...subAppLines(subApps, entry),
    ...(ignoredIn[0] ? [`${folder}/ has an ignore entry in ${ignoredIn.join(' and ')}.`] : []),
    ...(install ? [`Install ${install.packages.join(', ')}: ${install.command}`] : []),
    `Keep it so in CI: ${stdgen('check --app', options)}`,
  ]);
  if (options.dryRun) terminal.print(notices, terminal.err);
}

function noticesOf({ envelope, errors, hasErrorFormat }: AppResult['effects']): string[] {
  const errorLine = errors
    ? `Unhandled errors and unknown routes get the standard format${where(errors)}.`
    : 'Unhandled errors and unknown routes get the same responses as before.';
  if (!envelope) return [`Bodies pass as they are. ${errorLine}`];
  const which = hasErrorFormat ? 'every successful' : 'every';
  return [
    `Clients will now see an envelope around ${which} JSON response${where(envelope)}: ${ENVELOPE}.`,
    "What they read today moves to `data`. To keep a path as it is, add it to response_format's `exclude`.",
    ...(errors && !where(errors) ? [] : [errorLine]),
  ];
}

function where({ include, exclude }: { include: string[]; exclude: string[] }): string {
  const only = include.includes('*') ? '' : ` at ${listed(include, 3)}`;
  return only + (exclude.length > 0 ? `, except at ${listed(exclude, 3)}` : '');
}
