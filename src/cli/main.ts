import { Command, CommanderError } from 'commander';
import { TOOL_VERSION } from '../tool.js';
import { adoptCommand } from './adopt.js';
import { applyStandardsCommand } from './apply-standards.js';
import { buildCommand } from './build.js';
import { checkCommand } from './check.js';
import { diffCommand } from './diff.js';
import { genCodeCommand } from './gen-code.js';
import { initCommand } from './init.js';
import { migrationCommand } from './migration.js';
import { regenerateCommand } from './regenerate.js';
import { removeStandardsCommand } from './remove-standards.js';
import { statusCommand } from './status.js';
import { printFailure, Terminal } from './terminal.js';
import { verifyCommand } from './verify.js';

/** Each imports its implementation only when it runs, which keeps `--help` fast. */
const COMMANDS = [
  initCommand,
  genCodeCommand,
  applyStandardsCommand,
  buildCommand,
  checkCommand,
  statusCommand,
  verifyCommand,
  regenerateCommand,
  migrationCommand,
  adoptCommand,
  diffCommand,
  removeStandardsCommand,
];

/** Runs the command line, and returns the exit code. */
export async function main(args: string[], terminal = new Terminal()): Promise<number> {
  const program = new Command('stdgen')
    .description('Generates Express services from specs, and holds them to one set of standards.')
    .version(TOOL_VERSION)
    .option('-C <dir>', 'the project folder (default: the current one)')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => terminal.out.write(text),
      writeErr: (text) => terminal.err.write(text),
    })
    .exitOverride();
  for (const define of COMMANDS) {
    program.addCommand(define(terminal).copyInheritedSettings(program));
  }
  try {
    await program.parseAsync(args, { from: 'user' });
    return terminal.exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const { StdgenError } = await import('../diagnostics/diagnostic.js');
    terminal.progress();
    if (!(error instanceof StdgenError)) {
      terminal.print(
        [`This is a bug in stdgen ${TOOL_VERSION}, not in your project:`],
        terminal.err,
      );
      throw error;
    }
    return printFailure(terminal, error);
  }
}
