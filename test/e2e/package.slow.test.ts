import fs from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { Project, REPO } from '../support/project.js';
import { compile, start } from '../support/service.js';

it('generates, from the packed package, a service that passes strict tsc and starts', async () => {
  const project = new Project();
  // `npm test` has built dist/, and building it again would pull it from under other tests.
  const packed = await execa(
    'npm',
    ['pack', '--ignore-scripts', '--json', '--pack-destination', project.dir],
    { cwd: REPO },
  );
  const [{ filename }] = JSON.parse(packed.stdout);
  await execa('tar', ['-xzf', filename], { cwd: project.dir });

  const stdgen = (command: string) =>
    execa(process.execPath, ['package/bin/stdgen.js', command], { cwd: project.dir });
  await stdgen('init');
  await stdgen('build');
  expect(fs.readdirSync(project.service())).toEqual(
    expect.arrayContaining(['.gitignore', '.env.example', '.dockerignore']),
  );

  await compile(project.service());
  const service = await start(project.service(), {
    JWT_SECRET: undefined,
    DATABASE_URL: undefined,
  });
  const health = await service.call('GET', '/health');
  await service.stop();
  expect(health.body).toEqual({ api: 'healthy', database: 'healthy' });

  // The checkout's node_modules would hide a package that only it has.
  const { dependencies } = JSON.parse(project.read('package/package.json'));
  const imported = Object.entries(project.contents('package/dist'))
    .filter(([file]) => path.extname(file) === '.js')
    .flatMap(([, text]) => [
      ...text.matchAll(/^import .*from '((?:@[^/]+\/)?[^'./:]+)(?:\/[^']*)?';$/gm),
    ])
    .map(([, name]) => name!);
  expect(imported).toContain('ts-morph');
  expect(imported.filter((name) => !(name in dependencies))).toEqual([]);
});
