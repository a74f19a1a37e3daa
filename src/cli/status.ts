import { Command, Option } from 'commander';
import type { StatusOptions } from '../commands/status.js';
import { toJson } from '../diagnostics/render.js';
import type { View } from '../status/view.js';
import { formatOption, optionsOf, requireSpec } from './shared.js';
import { painterFor, printJson, type Terminal } from './terminal.js';

const FORMATS = ['text', 'json', 'markdown', 'html'] as const;

type Format = (typeof FORMATS)[number];

export function statusCommand(terminal: Terminal): Command {
  const contract = new Option(
    '--contract <spec>',
    'show what this candidate contract would change',
  );
  const command = new Command('status')
    .description('show how every project below the folders stands; writes nothing')
    .argument('[dirs...]', 'the folders to search (default: the project folder)')
    .addOption(requireSpec())
    .addOption(contract)
    .addOption(formatOption(FORMATS));
  return command.action(async (dirs: string[]) => {
    const { status } = await import('../commands/status.js');
    const { format, ...options } = optionsOf<StatusOptions & { format: Format }>(command, terminal);
    const result = await status({ ...options, dirs });
    terminal.exitCode = result.ok ? 0 : 1;
    if (format === 'json') {
      const services = result.services.map((service) => ({
        ...service,
        diagnostics: service.diagnostics.map(toJson),
      }));
      return printJson(terminal, { ...result, services });
    }
    const view =
      'contract' in result
        ? (await import('../status/impact-view.js')).impactView(result)
        : (await import('../status/status-view.js')).statusView(result);
    terminal.print(await render(view, format, terminal));
  });
}

async function render(view: View, format: Format, terminal: Terminal): Promise<string[]> {
  if (format === 'html') return [(await import('../status/html.js')).renderHtml(view).trimEnd()];
  if (format === 'markdown') return (await import('../status/markdown.js')).renderMarkdown(view);
  return (await import('../status/text.js')).renderText(view, painterFor(terminal.out));
}
