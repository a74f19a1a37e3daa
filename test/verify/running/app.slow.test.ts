import fs from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { applyToApp, status, verifyApp } from '../../../src/index.js';
import { addressOf, freePort } from '../../../src/verify/app/ports.js';
import { AppProcess } from '../../../src/verify/app/process.js';
import { legacyShop, modernApi, typedService } from '../../app/sample-apps.js';
import { appProject, drift, sources } from '../../app/support.js';
import { REPO, scratchFolder, type Project } from '../../support/project.js';
import { har } from './support.js';

const REPORT = 'standardization-report.yaml';
const SPEC = 'specs/transformations.yaml';

async function standardized(files: Record<string, string | Buffer>, express: 4 | 5 = 5) {
  const onPort = Object.entries(files).map(([file, text]) => [
    file,
    typeof text === 'string' ? text.replace('listen(0,', 'listen(Number(process.env.PORT),') : text,
  ]);
  const project = appProject(Object.fromEntries(onPort), express);
  await applyToApp({ cwd: project.dir });
  return project;
}

const app = (routes: string) => ({
  'app.js': `const express = require('express');
const app = express();
app.use(express.json());
${routes}
app.listen(0, '127.0.0.1');
`,
});

const NOTES = app(`const notes = [];
app.post('/notes', (req, res) => res.status(201).json({ count: notes.push(req.body) }));
app.get('/notes', (req, res) => res.json(notes));`);

function verify(project: Project, options = {}) {
  const requests = project.has('a.har') ? 'a.har' : undefined;
  return verifyApp({ cwd: project.dir, start: 'node app.js', requests, ...options });
}

const errorsOf = ({ diagnostics }: Awaited<ReturnType<typeof verify>>) =>
  diagnostics.filter(({ severity }) => severity === 'error').map(({ message }) => message);

describe('the sample apps pass', () => {
  test('CommonJS on Express 4, which crashes without the standards', async () => {
    const requests = har(['POST /echo', { a: 1 }], ['GET /jsonp?callback=f'], ['GET /items/0']);
    const project = await standardized({ ...legacyShop, 'a.har': requests }, 4);
    const result = await verify(project, { start: 'node bin/www' });
    expect(errorsOf(result)).toEqual([]);
    expect(result.naturality?.routes_covered).toEqual(
      expect.arrayContaining(['POST /echo', 'GET /jsonp', 'GET /items/1', 'GET /csv']),
    );
    expect(result.naturality?.client_changes).toContainEqual({
      change: 'A 500 takes the place of no response',
      requests: ['GET /rejects'],
    });
  });

  test('ES modules on Express 5, with a mounted app', async () => {
    const result = await verify(await standardized(modernApi), { start: 'node src/server.js' });
    expect(errorsOf(result)).toEqual([]);
    expect(result.naturality?.routes_covered).toEqual([
      'GET /Case',
      'GET /late',
      'GET /admin/stats',
    ]);
  });

  test('TypeScript, but not from an earlier build', async () => {
    const project = await standardized(typedService);
    const build = 'tsc src/server.ts --outDir dist --module nodenext --noCheck';
    await execa(build, { shell: true, preferLocal: true, cwd: project.dir });
    expect(errorsOf(await verify(project, { start: 'node dist/server.js' }))).toEqual([
      'The app without its standards was not started from the sources of its copy.',
    ]);
    const start = `${path.join(REPO, 'node_modules/.bin', build)} && node dist/server.js`;
    const result = await verify(project, { start });
    expect(errorsOf(result)).toEqual([]);
    expect(result.naturality?.routes_covered).toEqual(['GET /books']);
  });
});

test('the result is recorded, and lasts until the app changes', async () => {
  const project = await standardized(
    app(`app.get('/visits', (req, res) => {
  require('fs').appendFileSync('visits', 'x');
  res.json({ visits: require('fs').readFileSync('visits', 'utf8'), id: crypto.randomUUID(), at: Date() });
});`),
  );
  const cwd = project.dir;
  const before = sources(project);
  expect((await verify(project, { dryRun: true })).diff).toContain('+naturality_verified: true');
  expect(sources(project)).toEqual(before);

  expect((await verify(project)).ok).toBe(true);
  const changed = Object.entries(sources(project)).filter(([file, text]) => text !== before[file]);
  expect(changed.map(([file]) => file)).toEqual([REPORT, 'standards/manifest.json']);
  expect(await drift(project)).toEqual([]);
  expect(JSON.stringify(await status({ cwd }))).toContain('"verification":"passed"');
  expect((await applyToApp({ cwd })).changes).toEqual([]);
  expect((await verify(project)).changes).toEqual([]);

  project.replace('app.js', "'x'", "'y'");
  expect(await drift(project)).toEqual([`check/stale-verification ${REPORT}`]);
  expect((await applyToApp({ cwd })).report.naturality).toEqual({ status: 'not_run' });
  expect(await drift(project)).toEqual([]);
});

test('a result that was written by hand is not kept', async () => {
  const project = await standardized(NOTES);
  await verify(project);
  project.replace(REPORT, /requests: \d+/, 'requests: 999');
  expect(await drift(project)).toEqual([`check/edited ${REPORT}`]);
  const { report } = await applyToApp({ cwd: project.dir, force: true });
  expect(report.naturality_verified).toBe(false);
});

test('changed data, a changed status, a lost header and a crash each fail', async () => {
  const project = await standardized(
    app(`const has = (res) => res.hasHeader('x-request-id');
app.get('/crash', (req, res) => has(res) ? process.exit(1) : res.end());
app.get('/data', (req, res) => res.json({ id: Math.random(), has: has(res) }));
app.get('/status', (req, res) => res.sendStatus(has(res) ? 500 : 200));
app.get('/header', (req, res) => res.set(has(res) ? {} : { link: 'next' }).end());`),
  );
  const result = await verify(project);
  expect(errorsOf(result)).toEqual(
    expect.arrayContaining([
      'GET /crash: There is no response with the standards: the app crashed.',
      'GET /data: body.has is true with the standards, and false without them.',
      'GET /status: The status is 500 with the standards, and 200 without them.',
      'GET /header: The link header is missing with the standards, and "next" without them.',
    ]),
  );
  expect(project.read(REPORT)).toContain('status: failed');
});

test.each([
  '{}',
  '{ type: apikey, header: X-Key }',
  '{ algorithms: [ES256], issuer: me, audience: [a, b], scheme: Token }',
  '{ algorithms: [RS256], transport: [cookie] }',
])('with auth %s, the routes are compared with credentials', async (config) => {
  const project = await standardized({
    ...NOTES,
    [SPEC]: `transformations: [{ id: auth, config: ${config} }]`,
    'a.har': har(['POST /notes', { a: 1 }, { Authorization: 'Bearer expired' }]),
  });
  const { diagnostics, naturality } = await verify(project);
  expect(diagnostics).toEqual([]);
  expect(naturality?.routes_covered).toEqual(['POST /notes', 'GET /notes']);
  expect(naturality?.client_changes.map(({ change }) => change)).toContain(
    'Without credentials, auth responds with 401 auth/missing_token',
  );
});

test('a write that a standard stops or replays is a change, and spoils no later comparison', async () => {
  const once = { 'Idempotency-Key': 'a' };
  const project = await standardized({
    ...app(`const notes = [];
app.post(['/notes', '/limited'], (req, res) => res.json(notes.push(req.body)));
app.get('/notes', (req, res) => res.json(notes));`),
    [SPEC]: `transformations:
  - { id: rate_limit, config: { rules: [{ operations: [/limited], limit: 1, window_s: 600 }] } }
${['idempotency', 'cache', 'cors', 'compression', 'security_headers', 'metrics'].map((id) => `  - id: ${id}\n`).join('')}`,
    'a.har': har(
      ['POST /notes', [1], once],
      ['POST /notes', [1], once],
      ['POST /limited', [2]],
      ['POST /limited', [3]],
    ),
  });
  const result = await verify(project);
  expect(errorsOf(result)).toEqual([]);
  expect(result.naturality?.routes_covered).toContain('GET /notes');
  expect(result.diagnostics.map(({ message }) => message)).toEqual([
    'POST /notes could not be compared: an earlier response is sent again.',
    'POST /limited could not be compared: rate_limit responds with 429 rate_limit/exceeded.',
  ]);
});

test('a recorded login keeps its cookie, and routes that no syntax shows are found', async () => {
  const project = await standardized({
    ...app(`const session = crypto.randomUUID();
app.post('/login', (req, res) => res.cookie('s', session).end());
app.put('/me', (req, res) => res.sendStatus(req.get('cookie') === 's=' + session ? 200 : 401));
for (const name of require('fs').readdirSync('pages')) app.use('/' + name, express.Router().get('/', (req, res) => res.send(name)));`),
    'pages/about': '',
    'a.har': har(['POST /login'], ['PUT /me', undefined, { Cookie: 's=recorded' }]),
  });
  const { naturality } = await verify(project);
  expect(naturality?.routes_covered).toEqual(['POST /login', 'PUT /me', 'GET /about']);
});

describe('the start command', () => {
  test('that ends is reported with its output as text, and nothing is recorded', async () => {
    const project = await standardized(app("throw 'No \\x1b]0;title\\x07database\\r';"));
    const { exitCode, all } = await project.cli('verify', '--app', '--start', 'node app.js');
    expect(exitCode).toBe(1);
    expect(all).toContain('verify/start: The app without its standards ended with exit code 1');
    expect(all).toContain('database');
    expect(all).not.toMatch(/[^\P{Cc}\n\t]/u);
    expect(project.read(REPORT)).toContain('status: not_run');
  });

  test('that ignores PORT is told so', async () => {
    const result = await verify(await standardized(NOTES), { start: 'PORT=0 node app.js' });
    expect(errorsOf(result)).toEqual([
      expect.stringMatching(/listens on port \d+, and not on PORT/),
    ]);
  });

  test('that never listens is given up', async () => {
    const idle = new AppProcess('sleep 600', scratchFolder(), {}, await freePort());
    await expect(idle.address('It', 100)).rejects.toThrow('did not listen on PORT');
    await idle.stop();
  });

  test('is stopped with its children on SIGINT, and its copy is deleted', async () => {
    const file = path.join(scratchFolder(), 'seen.json');
    const project = await standardized(
      app(`process.on('SIGTERM', () => {});
app.get('/hang', () => require('fs').writeFileSync(process.env.SEEN, JSON.stringify([process.env.PORT, __dirname])));`),
    );
    const args = [
      path.join(REPO, 'bin/stdgen.js'),
      'verify',
      '--app',
      '--start',
      'node app.js; true',
    ];
    const cli = execa('node', args, { cwd: project.dir, env: { SEEN: file }, reject: false });
    const seen = () => JSON.parse(fs.readFileSync(file, 'utf8'));
    await expect.poll(seen, { timeout: 60_000 }).toHaveLength(2);
    cli.kill('SIGINT');
    expect((await cli).signal).toBe('SIGINT');
    const [port, copy] = seen();
    await expect.poll(() => addressOf(Number(port)), { timeout: 60_000 }).toBeUndefined();
    expect(fs.existsSync(copy)).toBe(false);
  });
});
