import { Option, type Command } from 'commander';
import type { BuildOptions } from '../commands/options.js';
import type { VerifyOptions } from '../commands/verify.js';
import { allowDataLoss, at, next, optionsOf, writingCommand } from './shared.js';
import { printBuild } from './summary.js';
import type { Terminal } from './terminal.js';
import { runsOption, runVerify, seedOption } from './verify.js';

export function buildCommand(terminal: Terminal): Command {
  const description = 'gen-code, then apply-standards, in one write';
  const command = writingCommand('build', description, at(), next(), allowDataLoss());
  command.addOption(new Option('--verify', 'then run verify').conflicts('dryRun'));
  for (const option of [seedOption(), runsOption()])
    command.addOption(option.implies({ verify: true }).conflicts('dryRun'));
  return command.action(async () => {
    const { build } = await import('../commands/build.js');
    const options = optionsOf<BuildOptions & VerifyOptions & { verify?: boolean }>(
      command,
      terminal,
    );
    // Bad usage must be rejected before the build writes.
    if (options.verify) (await import('../commands/verify.js')).seedAndRuns(options);
    const result = await build(options);
    printBuild(terminal, result, options);
    if (options.verify) await runVerify(terminal, { ...options, at: result.version });
  });
}
