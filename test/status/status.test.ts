import { expect, test } from 'vitest';
import { status } from '../../src/index.js';
import { TOOL_VERSION } from '../../src/tool.js';
import { run } from '../cli/support.js';
import { Project } from '../support/project.js';
import { builtFleet, FLEET } from './support.js';

test('it describes a generated service and a hand-written app, and writes nothing', async () => {
  const fleet = await builtFleet();
  const before = fleet.contents();
  const steps: string[] = [];
  const { ok, services } = await status({
    cwd: fleet.dir,
    require: 'contract',
    onProgress: (step) => steps.push(step),
  });
  const both = {
    ok: true,
    tool: { version: TOOL_VERSION, up_to_date: true },
    contract: { extends: ['contract/transformations.yaml'], up_to_date: true },
    standards: expect.arrayContaining(['request_id', 'logging', 'auth']),
    locked: ['auth'],
    verified: false,
    diagnostics: [],
  };
  expect(ok).toBe(true);
  expect(services).toMatchObject([
    {
      ...both,
      path: 'apps/shop',
      kind: 'hand-written',
      open_routes: { auth: true, operations: [], paths: [] },
      skipped: [{ file: 'apps/shop/app.js', reason: 'stdgen-ignore' }],
    },
    {
      ...both,
      path: 'notes',
      kind: 'generated',
      waivers: [{ standard: 'auth', reason: 'Signed by the sender', until: '2999-03-01' }],
      open_routes: {
        operations: [{ id: 'ping', route: 'GET /api/v1/ping' }],
        paths: ['/webhooks/*'],
      },
    },
  ]);
  expect(steps).toEqual(['Looking for projects', '1 of 2: apps/shop', '2 of 2: notes']);
  expect(fleet.contents()).toEqual(before);
});

test('a project that was never built, or cannot be read, is a row', async () => {
  const fleet = new Project({ ...FLEET, 'broken/stdgen.yaml': 'out: [' });
  const { exitCode, out } = await run(fleet, ['status', '--format', 'json']);
  const row = (path: string, diagnostic: object) => ({
    path,
    ok: false,
    tool: { version: null, up_to_date: false },
    open_routes: null,
    diagnostics: [diagnostic],
  });
  expect(exitCode).toBe(1);
  expect(JSON.parse(out).services).toMatchObject([
    row('apps/shop', { code: 'app/not-standardized', file: 'apps/shop/app.js', line: 2 }),
    row('broken', { file: 'broken/stdgen.yaml', line: 1 }),
    row('notes', { code: 'workspace/no-version', file: null }),
  ]);
});

test.each([
  ['status contract', 'status/no-projects'],
  ['status missing', 'There is no folder'],
  ['status --require ./missing', 'There is no spec'],
  ['status --contract missing', 'There is no spec'],
  ['status --contract contract --require contract', 'do not go together'],
  ['build --recursive --next', 'cannot be used with'],
  ['build --recursive --allow-data-loss', 'cannot be used with'],
  ['apply-standards --recursive --app', 'cannot be used with'],
  ['check --recursive --at v1', 'cannot be used with'],
])('%s is bad usage', async (command, message) => {
  const result = await run(new Project(FLEET), command.split(' '));
  expect(result).toEqual({ exitCode: 2, out: '', err: expect.stringContaining(message) });
});
