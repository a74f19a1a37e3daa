import path from 'node:path';
import { builtService, folderWith, REPO, STDGEN } from '../support/project.js';
import { medians, printTable } from '../support/rounds.js';
import { run, type Cost } from '../support/run.js';
import { Server } from '../support/server.js';
import { handWrittenApp, tsoaProject } from '../support/sources.js';
import { quoteProject, resourceProject, taskflowProject } from '../support/specs.js';

const TSOA = path.join(REPO, 'bench/node_modules/@tsoa/cli/dist/cli.js');

export async function generatorSuite(): Promise<void> {
  let built = '';
  const onApp = (sends: number, files: number) => () =>
    run(folderWith('app', handWrittenApp(sends, files)), STDGEN, 'apply-standards', '--app');
  const services = {
    taskflow: builtService(folderWith('start-taskflow', taskflowProject({ cache: true }))),
    resources: builtService(folderWith('start-resources', resourceProject(200))),
    custom: builtService(folderWith('start-custom', quoteProject(1000))),
  };

  const results = await medians({
    'tsoa spec-and-routes, 200 controllers': () =>
      run(folderWith('tsoa', tsoaProject(200)), TSOA, 'spec-and-routes'),
    'build, 200 resources': () =>
      run((built = folderWith('build', resourceProject(200))), STDGEN, 'build'),
    'build that changes nothing': () => run(built, STDGEN, 'build'),
    check: () => run(built, STDGEN, 'check'),
    'build, 2,000 resources': () =>
      run(folderWith('build', resourceProject(2000)), STDGEN, 'build'),
    'apply-standards --app, 1 send': onApp(1, 1),
    '1,000 sends in one file': onApp(1000, 1),
    '10,000 sends in one file': onApp(10_000, 1),
    '1,000 sends in 200 files': onApp(1000, 200),
    '10,000 sends in 2,000 files': onApp(10_000, 2000),
    'node -e 0': () => run(REPO, '-e', '0'),
    '--help': () => run(REPO, STDGEN, '--help'),
    'Start of TaskFlow': () => start(services.taskflow),
    'Start of 200 resources': () => start(services.resources),
    'Start of 1,000 custom operations': () => start(services.custom),
  });
  printTable(
    ['Work', 'Seconds', 'Memory, MB'],
    Object.entries(results).map(([name, { seconds, megabytes }]) => [name, seconds, megabytes]),
  );
}

/** Only the first round has to make the tables, so the median is that of a restart. */
async function start(service: string): Promise<Cost> {
  const server = await Server.start('dist/server.js', service);
  const megabytes = server.residentMegabytes();
  await server.stop();
  return { seconds: server.startMs / 1000, megabytes };
}
