import path from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { build } from '../../src/index.js';
import { projectWith, SERVICE, taskflow } from '../support/build.js';
import { SHOP } from '../support/openapi/shop.js';
import { REPO } from '../support/project.js';

test("an independent linter passes TaskFlow's openapi.json, and that of an OpenAPI service", async () => {
  const [tasks, shop] = [projectWith(taskflow()), projectWith({})];
  shop.write('specs/openapi.yaml', SHOP);
  for (const { dir } of [tasks, shop]) await build({ cwd: dir });

  const documents = [tasks, shop].map((project) => project.path(`${SERVICE}/openapi.json`));
  const cli = path.join(REPO, 'node_modules/@redocly/cli/bin/cli.js');
  const { exitCode, all } = await execa(
    process.execPath,
    [cli, 'lint', '--extends=recommended', '--format=stylish', ...documents],
    {
      cwd: tasks.dir,
      env: { REDOCLY_TELEMETRY: 'off', REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true', NO_COLOR: '1' },
      reject: false,
      all: true,
    },
  );
  expect(exitCode, all).toBe(0);
  expect(all).toMatch(/descriptions are valid/);
});
