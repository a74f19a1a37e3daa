import { Option, type Command } from 'commander';
import type { BuildOptions } from '../commands/options.js';
import { allowDataLoss, at, next, optionsOf, writingCommand } from './shared.js';
import { printBuild } from './summary.js';
import type { Terminal } from './terminal.js';
import { runVerify } from './verify.js';

export function buildCommand(terminal: Terminal): Command {
  const description = 'gen-code, then apply-standards, in one write';
  const command = writingCommand('build', description, at(), next(), allowDataLoss());
  command.addOption(new Option('--verify', 'then run verify').conflicts('dryRun'));
  return command.action(async () => {
    const { build } = await import('../commands/build.js');
    const options = optionsOf<BuildOptions & { verify?: boolean }>(command, terminal);
    const result = await build(options);
    printBuild(terminal, result, options);
    if (options.verify) await runVerify(terminal, { ...options, at: result.version });
  });
}
