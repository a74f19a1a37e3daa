import { Option, type Command } from 'commander';
import type { AdoptOptions } from '../commands/adopt.js';
import { at, optionsOf, writingCommand } from './shared.js';
import { printWrite } from './summary.js';
import type { Terminal } from './terminal.js';

export function adoptCommand(terminal: Terminal): Command {
  const command = writingCommand(
    'adopt',
    'let a generated file be edited; builds then merge their changes with yours',
    new Option('--reason <text>', 'why it has to be edited, for the report'),
    new Option('--undo', 'give the file back; your edits are saved in a backup'),
    at(),
  );
  return command.argument('<file>', 'the generated file').action(async (file: string) => {
    const { adopt } = await import('../commands/adopt.js');
    const options = optionsOf<Omit<AdoptOptions, 'file'>>(command, terminal);
    const result = await adopt({ ...options, file });
    printWrite(
      terminal,
      result,
      `${result.file} ${options.undo ? 'is generated again' : 'is yours to edit'}`,
    );
  });
}
