import { request } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { main } from '../../../src/cli/main.js';
import { Terminal } from '../../../src/cli/terminal.js';
import { applyToApp, verifyUrl } from '../../../src/index.js';
import { freePort } from '../../../src/verify/app/ports.js';
import { modernApi } from '../../app/sample-apps.js';
import { appProject, run, sources } from '../../app/support.js';
import { Project } from '../../support/project.js';
import { serve } from './support.js';

async function cli(...args: string[]) {
  let output = '';
  const stream = { write: (text: string) => (output += text) };
  return { exitCode: await main(args, new Terminal(stream, stream)), output };
}

async function runningApp(standards: string) {
  const project = appProject({
    ...modernApi,
    'specs/transformations.yaml': `transformations: ${standards}`,
  });
  await applyToApp({ cwd: project.dir });
  const app = await run(project, 'src/server.js');
  onTestFinished(() => void app.process.kill());
  return { project, origin: app.origin };
}

test.each([
  '--url http://127.0.0.1:1 --seed 1',
  '--url http://127.0.0.1:1 --dry-run',
  '--url http://127.0.0.1:1 --app --start x',
  '--url http://127.0.0.1:1 --app --at v1',
  '--url http://127.0.0.1:1 --entry a.js',
  '--app --start x --runs 1',
  '--app',
  '--start x',
  '--requests a.har',
])('verify %s is bad usage', async (flags) => {
  const { exitCode, output } = await cli('verify', ...flags.split(' '));
  expect([exitCode, output]).toEqual([
    2,
    expect.stringMatching(/^error: .*(needs|cannot be used)/),
  ]);
});

test('an app behind a proxy passes, gets only safe requests, and nothing is written', async () => {
  const { project, origin } = await runningApp('[{ id: auth }, { id: logging }]');
  const proxy = await serve(({ method, url, headers }, res) => {
    request(origin + url!.replace('/shop', ''), { method, headers }, (response) => {
      response.pipe(res.writeHead(response.statusCode!, response.headers));
    }).end();
  });
  const before = sources(project);
  const result = await verifyUrl({ cwd: project.dir, app: true, url: `${proxy.url}shop/` });
  expect(result.diagnostics).toEqual([]);
  expect(result.probes).toContainEqual({
    standard: 'wire format',
    name: 'GET /Case',
    status: 'passed',
  });
  expect(result.standards_not_tried).toContain('logging');
  expect(proxy.seen.filter((line) => !/^(GET|HEAD|OPTIONS) \/shop\/\w/.test(line))).toEqual([]);
  expect(sources(project)).toEqual(before);
});

test('a reached rate limit is no failure', async () => {
  const { project, origin } = await runningApp(
    '[{ id: rate_limit, config: { rules: [{ limit: 1, window_s: 600 }] } }]',
  );
  const { ok, probes } = await verifyUrl({ cwd: project.dir, app: true, url: origin });
  expect(ok).toBe(true);
  expect(probes.at(-1)).toMatchObject({
    status: 'not_tried',
    reason: 'The rate limit was reached.',
  });
});

test('a server without the standards fails, its text stays text, and a wrong path is named', async () => {
  const project = new Project();
  await cli('-C', project.dir, 'init');
  await cli('-C', project.dir, 'build');
  const { url } = await serve((req, res) => {
    res.writeHead(req.url === '/health' ? 200 : 404, {
      'x-request-id': req.headers['x-request-id'] ?? '1',
    });
    res.end('\x1b[2J\u009b2J');
  });
  const { exitCode, output } = await cli('-C', project.dir, 'verify', '--url', url.href);
  expect(exitCode).toBe(1);
  expect(output).toContain('The envelope is wrong: there is none');
  expect(output).not.toMatch(/[^\P{Cc}\n]/u);
  const below = verifyUrl({ cwd: project.dir, url: `${url}api/v1` });
  await expect(below).rejects.toThrow('responds to /health with 404');
});

test('an address that refuses, or redirects, is named with the cause', async () => {
  const options = { cwd: appProject(modernApi).dir, app: true };
  const closed = `http://127.0.0.1:${await freePort()}`;
  await expect(verifyUrl({ ...options, url: closed })).rejects.toThrow('ECONNREFUSED');
  const { url, seen } = await serve((_, res) => res.writeHead(301, { location: closed }).end());
  await expect(verifyUrl({ ...options, url: url.href })).rejects.toThrow(`redirects to ${closed}`);
  expect(seen).toHaveLength(1);
});
