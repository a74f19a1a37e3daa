import { Option, type Command } from 'commander';
import type { InitOptions } from '../commands/init.js';
import { printInitApp } from './app-summary.js';
import { app, entry, optionsOf, writingCommand, type AppFlags } from './shared.js';
import { printWrite, stdgen } from './summary.js';
import type { Terminal } from './terminal.js';

type InitFlags = InitOptions & AppFlags & { standard?: string; keepResponses?: boolean };

export function initCommand(terminal: Terminal): Command {
  const from = new Option('--from <file>', 'take an OpenAPI or Swagger file as the API').conflicts(
    'app',
  );
  const out = new Option('--out <dir>', "keep the service's npm project in this folder").conflicts(
    'app',
  );
  const standard = new Option(
    '--standard <dir>',
    'write a standard of your own, with a test',
  ).conflicts(['app', 'from', 'out']);
  const command = writingCommand(
    'init',
    'write commented starter specs',
    from,
    out,
    standard,
    app(),
    entry(),
    new Option('--keep-responses', 'with --app: change nothing for clients but the request id'),
  );
  return command.action(async () => {
    const options = optionsOf<InitFlags>(command, terminal);
    if (options.keepResponses && !options.app) command.error('error: --keep-responses needs --app');
    if (options.standard !== undefined) {
      const { initStandard } = await import('../commands/init-standard.js');
      const result = await initStandard({ ...options, standard: options.standard });
      return printWrite(terminal, result, `The standard ${result.id} is in ${result.folder}/`, [
        `With express installed, test it: node --test ${result.folder}/middleware.test.mjs`,
        `To use it, list its folder under "standards" in a transformations.yaml, and add "- id: ${result.id}" under "transformations".`,
      ]);
    }
    if (options.app) {
      const { initApp } = await import('../commands/init-app.js');
      return printInitApp(terminal, await initApp(options), options);
    }
    const { init } = await import('../commands/init.js');
    printWrite(terminal, await init(options), 'Starter specs are in specs/', [
      `Edit them, or build them as they are: ${stdgen('build', options)}`,
    ]);
  });
}
