import { Command, Option } from 'commander';
import { renderText } from '../diff/render.js';
import { optionsOf } from './shared.js';
import type { Terminal } from './terminal.js';

const FORMATS = ['text', 'json', 'markdown'] as const;

interface Flags {
  format: (typeof FORMATS)[number];
  failOnBreaking?: boolean;
}

export function diffCommand(terminal: Terminal): Command {
  const command = new Command('diff')
    .description('list the API changes between two versions, breaking or not')
    .argument('<from>', 'a version such as v1, or a folder of specs')
    .argument('<to>', 'the same')
    .addOption(new Option('--format <format>', 'how to print').choices(FORMATS).default('text'))
    .option('--fail-on-breaking', 'exit with 1 if any change is breaking');
  return command.action(async (from: string, to: string) => {
    const { diff } = await import('../commands/diff.js');
    const { renderMarkdown } = await import('../diff/markdown.js');
    const { format, failOnBreaking, ...options } = optionsOf<Flags>(command, terminal);
    const result = await diff({ ...options, from, to });
    if (failOnBreaking && result.breaking) terminal.exitCode = 1;
    if (format === 'json') terminal.print([JSON.stringify(result, null, 2)]);
    else terminal.print(format === 'text' ? renderText(result) : renderMarkdown(result));
  });
}
