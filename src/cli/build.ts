import { Option, type Command } from 'commander';
import type { BuildOptions } from '../commands/options.js';
import type { VerifyOptions } from '../commands/verify.js';
import { runApplyToApp } from './apply-standards.js';
import { recursive, writeInEach, type RecursiveFlag } from './recursive.js';
import { allowDataLoss, at, next, optionsOf, writingCommand, type AppFlags } from './shared.js';
import { printBuild } from './summary.js';
import type { Terminal } from './terminal.js';
import { runsOption, runVerify, seedOption } from './verify.js';

type Flags = BuildOptions & VerifyOptions & AppFlags & RecursiveFlag & { verify?: boolean };

export function buildCommand(terminal: Terminal): Command {
  const description = 'gen-code, then apply-standards, in one write';
  const command = writingCommand('build', description, at(), next(), allowDataLoss(), recursive());
  command.addOption(new Option('--verify', 'then run verify').conflicts('dryRun'));
  for (const option of [seedOption(), runsOption()])
    command.addOption(option.implies({ verify: true }).conflicts('dryRun'));
  return command.action(async () => {
    const options = optionsOf<Flags>(command, terminal);
    // Bad usage must be rejected before the build writes.
    if (options.verify) (await import('../commands/verify.js')).seedAndRuns(options);
    await writeInEach(terminal, options, runBuild);
  });
}

async function runBuild(terminal: Terminal, options: Flags): Promise<void> {
  if (options.app) return runApplyToApp(terminal, options);
  const { build } = await import('../commands/build.js');
  const result = await build(options);
  printBuild(terminal, result, options);
  if (options.verify) await runVerify(terminal, { ...options, at: result.version });
}
