import { Option, type Command } from 'commander';
import type { RegenerateOptions } from '../commands/options.js';
import { allowDataLoss, at, optionsOf, writingCommand } from './shared.js';
import { printWrite } from './summary.js';
import type { Terminal } from './terminal.js';

export function regenerateCommand(terminal: Terminal): Command {
  const description = 'rebuild a version from its own build/ snapshot';
  const all = new Option('--all', 'every version');
  const command = writingCommand('regenerate', description, at(), all, allowDataLoss());
  return command.action(async () => {
    const { regenerate } = await import('../commands/build.js');
    const result = await regenerate(optionsOf<RegenerateOptions>(command, terminal));
    const names = result.versions.map(({ version }) => version).join(', ');
    printWrite(terminal, result, `Regenerated ${names}`);
  });
}
