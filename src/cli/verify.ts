import { Command, Option } from 'commander';
import type { VerifyOptions, VerifyResult } from '../commands/verify.js';
import { at, optionsOf } from './shared.js';
import { count, tally, type Terminal } from './terminal.js';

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
    .description('type-check the service, run its tests, and compare it with its plain form')
    .addOption(at())
    .addOption(seedOption())
    .addOption(runsOption())
    .option('--dry-run', 'print the diff of the report, and leave it as it is');
  return command.action(() => runVerify(terminal, optionsOf<VerifyOptions>(command, terminal)));
}

export async function runVerify(terminal: Terminal, options: VerifyOptions): Promise<void> {
  const { verify } = await import('../commands/verify.js');
  const result = await verify(options);
  terminal.exitCode = result.ok ? 0 : 1;
  terminal.report(result.diagnostics);
  if (result.output) terminal.print([result.output, '']);
  if (result.diff) terminal.out.write(result.diff);
  terminal.print([summary(result)]);
}

function summary({ ok, version, naturality, diagnostics }: VerifyResult): string {
  if (!ok) return `The verification of ${version} failed: ${tally(diagnostics)}.`;
  const {
    seed,
    cases,
    requests,
    operations_covered: covered,
    operations_not_reached: missed,
  } = naturality;
  const reached = `${covered.length} of ${count(covered.length + missed.length, 'operation')} reached`;
  const tried = `${count(cases, 'case')} (${count(requests, 'request')}, seed ${seed})`;
  return `${version} is verified: types, tests and ${tried} passed; ${reached}.`;
}

/** NaN is rejected later, by the message that states the range. */
function wholeNumber(text: string): number {
  return /^\d+$/.test(text) ? Number(text) : NaN;
}
