import { Command, Option } from 'commander';
import type { VerifyOptions, VerifyResult } from '../commands/verify.js';
import { app, at, entry, optionsOf, type AppFlags } from './shared.js';
import { count, tally, type Terminal } from './terminal.js';
import { runVerifyApp, runVerifyUrl } from './verify-running.js';

type Flags = VerifyOptions & AppFlags & { start?: string; requests?: string; url?: string };

export const seedOption = (): Option =>
  new Option('--seed <number>', 'the same seed gives the same requests (default: 1)').argParser(
    wholeNumber,
  );

export const runsOption = (): Option =>
  new Option('--runs <number>', 'how many random sequences to try (default: 25)').argParser(
    wholeNumber,
  );

export function verifyCommand(terminal: Terminal): Command {
  const command = new Command('verify')
    .description('type-check the service, run its tests, and try its access rules and standards')
    .addOption(at())
    .addOption(seedOption())
    .addOption(runsOption())
    .addOption(app().conflicts(['seed', 'runs']))
    .addOption(entry())
    .option('--start <command>', 'with --app: starts it on PORT, to compare it with its plain form')
    .option('--requests <file>', 'with --start: a HAR file of more requests to compare')
    .addOption(
      new Option(
        '--url <url>',
        'check the service that runs there, with safe requests only',
      ).conflicts(['seed', 'runs', 'start', 'requests', 'dryRun']),
    )
    .option('--dry-run', 'print the diff of the report, and leave it as it is');
  return command.action(() => {
    const { start, url, ...options } = optionsOf<Flags>(command, terminal);
    if (url !== undefined) return runVerifyUrl(terminal, { ...options, url });
    if (start !== undefined) {
      if (!options.app) command.error('error: --start needs --app');
      return runVerifyApp(terminal, { ...options, start });
    }
    if (options.app) command.error('error: --app needs --start or --url');
    if (options.requests !== undefined) command.error('error: --requests needs --app and --start');
    return runVerify(terminal, options);
  });
}

export async function runVerify(terminal: Terminal, options: VerifyOptions): Promise<void> {
  const { verify } = await import('../commands/verify.js');
  const result = await verify({ ...options, onProgress: terminal.longProgress });
  terminal.exitCode = result.ok ? 0 : 1;
  terminal.report(result.diagnostics);
  if (result.output) terminal.print([result.output, '']);
  if (result.diff) terminal.out.write(result.diff);
  terminal.print(summary(result));
}

function summary({ ok, version, naturality, diagnostics }: VerifyResult): string[] {
  if (!ok) return [`The verification of ${version} failed: ${tally(diagnostics)}.`];
  const { seed, cases, requests, access, standards, engine } = naturality;
  const { operations_covered: covered, operations_not_reached: missed } = naturality;
  const reached = `${covered.length} of ${count(covered.length + missed.length, 'operation')} reached`;
  const tried = `${count(cases, 'case')} (${count(requests, 'request')}, seed ${seed})`;
  const probes = [...standards.flatMap((each) => each.probes), ...engine];
  const passed = probes.filter(({ status }) => status === 'passed');
  const unshown = standards.filter((each) => !each.probes.some((probe) => passed.includes(probe)));
  return [
    `Access: ${access.confirmed} of ${count(access.cells, 'cell')} of gen/access.md confirmed.`,
    `Probes: ${passed.length} of ${probes.length} tried and passed.` +
      (unshown.length > 0 ? ` None for ${unshown.map(({ name }) => name).join(', ')}.` : ''),
    `${version} is verified: types, tests and ${tried} passed; ${reached}.`,
  ];
}

/** NaN is rejected later, by the message that states the range. */
function wholeNumber(text: string): number {
  return /^\d+$/.test(text) ? Number(text) : NaN;
}
