import { Command } from 'commander';
import { renderText } from '../diff/render.js';
import { formatOption, optionsOf } from './shared.js';
import { printJson, type Terminal } from './terminal.js';

const FORMATS = ['text', 'json', 'markdown'] as const;

interface Flags {
  format: (typeof FORMATS)[number];
  failOnBreaking?: boolean;
  failOnWiderAccess?: boolean;
}

export function diffCommand(terminal: Terminal): Command {
  const command = new Command('diff')
    .description('list the API changes between two versions, breaking or not')
    .argument('<from>', 'a version such as v1, or a folder of specs')
    .argument('<to>', 'the same')
    .addOption(formatOption(FORMATS))
    .option('--fail-on-breaking', 'exit with 1 if any change is breaking')
    .option('--fail-on-wider-access', 'exit with 1 if a caller may do more than before');
  return command.action(async (from: string, to: string) => {
    const { diff } = await import('../commands/diff.js');
    const { renderMarkdown } = await import('../diff/markdown.js');
    const { format, failOnBreaking, failOnWiderAccess, ...options } = optionsOf<Flags>(
      command,
      terminal,
    );
    const result = await diff({ ...options, from, to });
    if ((failOnBreaking && result.breaking) || (failOnWiderAccess && result.opened))
      terminal.exitCode = 1;
    if (format === 'json') printJson(terminal, result);
    else terminal.print(format === 'text' ? renderText(result) : renderMarkdown(result));
  });
}
