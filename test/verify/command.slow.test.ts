import path from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { main } from '../../src/cli/main.js';
import { Terminal } from '../../src/cli/terminal.js';
import { build, check, genCode, verify } from '../../src/index.js';
import { Comparator } from '../../src/verify/comparator.js';
import { missingPackages } from '../../src/verify/toolchain.js';
import { projectWith, SERVICE } from '../support/build.js';
import { Project } from '../support/project.js';

const REPORT = 'artifacts/v1/gen/standardization-report.yaml';

async function cli(project: Project, ...words: string[]) {
  let output = '';
  const stream = { write: (text: string) => (output += text) };
  const exitCode = await main(['-C', project.dir, ...words], new Terminal(stream, stream));
  return { exitCode, output };
}

describe('a service with auth off', () => {
  const operations = {
    ping: { route: 'GET /ping', output: { at: { type: 'string' } } },
    todo: { route: 'POST /todo' },
  };
  const ping = `import { ok, type CustomOperation } from '../../domain/index.js';
    export const ping: CustomOperation<'ping'> = async () => {
      if (process.env.PAYMENT_KEY) throw new Error('a setting of the user got through');
      return ok({ at: new Date().toISOString() });
    };\n`;
  const project = projectWith({
    standards: [],
    api: { operations },
    custom: { 'operations/ping.ts': ping },
  });

  test('verify records the result, names what was not reached, and leaves nothing else', async () => {
    vi.stubEnv('PAYMENT_KEY', 'from the shell');
    project.write(`${SERVICE}/.env`, 'PAYMENT_KEY=from-the-file\n');
    await build({ cwd: project.dir });
    const { exitCode, output } = await cli(project, 'verify', '--seed', '9', '--runs', '1');
    expect(output).toContain('No request succeeded for todo (501).');
    expect(output).toMatch(/v1 is verified: .* 1 of 2 operations reached/);
    expect(output).toContain('Checking types…\nRunning the tests…\n');
    expect(exitCode).toBe(0);
    expect(parse(project.read(REPORT))).toMatchObject({
      naturality_verified: true,
      naturality: {
        status: 'passed',
        seed: 9,
        cases: 4,
        operations_covered: ['ping'],
        operations_not_reached: ['todo'],
        access: { cells: 2, confirmed: 2, unproven: [] },
      },
    });
    for (const left of ['node_modules', 'package-lock.json', 'dist', '.data']) {
      expect(project.has(`${SERVICE}/${left}`), left).toBe(false);
    }
    expect(await check({ cwd: project.dir })).toMatchObject({ ok: true });
  });

  test('a type error fails build --verify, and the report says so', async () => {
    project.replace(`${SERVICE}/src/custom/operations/ping.ts`, '.toISOString()', '');
    const { exitCode, output } = await cli(project, 'build', '--verify');
    expect(exitCode).toBe(1);
    expect(output).toMatch(
      /error verify\/types[^]*src\/custom\/operations\/ping\.ts\(\d+,\d+\): error TS/,
    );
    expect(parse(project.read(REPORT))).toMatchObject({
      naturality_verified: false,
      naturality: { status: 'failed', failed_steps: ['types'] },
    });
  });
});

test('a plain service and bad flags are rejected', async () => {
  const project = projectWith({});
  await genCode({ cwd: project.dir });
  await expect(verify({ cwd: project.dir })).rejects.toMatchObject({
    exitCode: 1,
    diagnostics: [{ code: 'check/not-standardized' }],
  });
  for (const words of [
    ['verify', '--seed', 'x'],
    ['verify', '--runs', '1.5'],
    ['build', '--verify', '--dry-run'],
  ]) {
    expect((await cli(project, ...words)).exitCode, words.join(' ')).toBe(2);
  }
});

test('a package is missing unless a matching version is in or above the service', () => {
  const dependencies = { near: '^1.2.0', far: '~2.0.1', old: '^5.0.0', linked: 'file:../linked' };
  const project = new Project({
    'service/package.json': JSON.stringify({
      dependencies,
      devDependencies: { '@gone/away': '1' },
    }),
    'service/node_modules/near/package.json': '{"version":"1.3.0"}',
    'service/node_modules/linked/package.json': '{}',
    'node_modules/near/package.json': '{"version":"0.1.0"}',
    'node_modules/far/package.json': '{"version":"2.0.5"}',
    'node_modules/old/package.json': '{"version":"4.22.0"}',
  });
  expect(missingPackages(path.join(project.dir, 'service'))).toEqual(['old', '@gone/away']);
});

test('responses may differ only in ids, times and named random fields', () => {
  const [a, b, c] = [1, 2, 3].map((n) => `0000000${n}-0000-4000-8000-000000000000`);
  const comparator = new Comparator(['code']);
  const differs = (actual: unknown, plain: unknown) =>
    comparator.differences(actual, plain, 'data')[0]?.message;
  const times = ['2020-01-01T00:00:00Z', '2020-01-01T00:00:01.5Z', '2020-01-01T01:00:00Z'];
  expect(
    differs(
      { id: a, url: `/rows/${a}`, at: times[0], code: 'x' },
      { id: b, url: `/rows/${b}`, at: times[1], code: 'y' },
    ),
  ).toBe(undefined);
  expect(comparator.toPlain({ ids: [a], code: 'x' })).toEqual({ ids: [b], code: 'y' });
  expect(differs([a], [c])).toMatch(/^data\[0\] is/);
  expect(differs([c], [b])).toMatch(/^data\[0\] is/);
  expect(differs({ at: times[0] }, { at: times[2] })).toMatch(/^data\.at is/);
  expect(differs({}, { code: 'y' })).toMatch(/^data\.code is missing with the standards/);
  expect(differs({ n: '1' }, { n: 1 })).toMatch(/^data\.n is/);
});
