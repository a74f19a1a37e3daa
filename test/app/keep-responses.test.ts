import { describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { applyToApp, initApp, removeFromApp } from '../../src/index.js';
import type { Project } from '../support/project.js';
import {
  appProject,
  drift,
  enable,
  listen,
  rawResponse,
  rejection,
  run,
  sources,
} from './support.js';

const SPEC = 'specs/transformations.yaml';
const FILES = {
  'app.js': `const express = require('express');
const app = express();
app.set('env', 'production').disable('x-powered-by');
app.use(express.json());
app.use('/own-id', (req, res, next) => { res.set('X-Request-Id', 'ours'); next(); });
app.use(require('./routes'));
${listen('app')};
`,
  'routes.js': `module.exports = require('express').Router()
  .all(['/echo', '/own-id'], (req, res) => res.json({ got: req.body }))
  .get('/gone', (req, res) => res.status(410).json({ message: 'Gone' }))
  .get(['/throws', '/old/throws'], () => { throw new Error('Broken'); })
  .get('/teapot', (req, res, next) => next(Object.assign(new Error('Tea'), { status: 418 })))
  .get('/list', (req, res) => res.writeHead(200, ['Set-Cookie', 'a=1', 'Set-Cookie', 'b=2']).end())
  .get('/pairs', (req, res) => res.writeHead(200, 'Fine', [['Link', 'a'], ['Link', 'b']]).end())
  .get('/items/:id', (req, res) => res.send([req.params.id]));
`,
};
const REQUESTS = [
  ['GET /echo'],
  ['HEAD /echo'],
  ['OPTIONS /gone'],
  ['POST /echo', '{"a":1}'],
  ['POST /echo', '{"a":'],
  ['GET /gone'],
  ['GET /list'],
  ['GET /pairs'],
  ['GET /throws'],
  ['GET /teapot'],
  ['GET /nowhere'],
  ['DELETE /gone'],
  ['GET /items/%E0%A4%A'],
  ['GET http://[/'],
] as const;

async function start(project: Project, variables?: Record<string, string>) {
  const app = await run(project, 'app.js', variables);
  onTestFinished(async () => void (await app.stop()));
  return app;
}

async function responsesOf(project: Project, added = /^$/, variables?: Record<string, string>) {
  const { origin } = await start(project, variables);
  const responses = await Promise.all(
    REQUESTS.map(([line, body]) => rawResponse(origin, line, body)),
  );
  return responses.map((text) => text.replace(added, ''));
}

async function standardized(transformations: object[], express: 4 | 5 = 5) {
  const project = appProject({ ...FILES, [SPEC]: JSON.stringify({ transformations }) }, express);
  await applyToApp({ cwd: project.dir });
  return project;
}

describe.each([4, 5] as const)('on Express %i', (express) => {
  it('--keep-responses edits one file, and adds nothing to a response but the id', async () => {
    const project = appProject(FILES, express);
    const cwd = project.dir;
    const before = await responsesOf(project);
    await initApp({ cwd, keepResponses: true, force: true });
    const original = sources(project);
    const { changes, diagnostics } = await applyToApp({ cwd });
    const changed = changes.filter(({ kind }) => kind === 'changed').map(({ path }) => path);
    expect([changed, diagnostics, await drift(project)]).toEqual([['app.js'], [], []]);
    expect(await responsesOf(project, /^X-Request-ID: [\da-f-]{36}\r\n/m)).toEqual(before);

    for (const id of ['logging', 'metrics', 'rate_limit']) enable(project, id);
    await applyToApp({ cwd });
    // A level that only the app's own logger knows.
    const variables = { LOG_LEVEL: 'silly' };
    const added = /^(X-Request-ID|RateLimit\S*): .*\r\n/gm;
    expect(await responsesOf(project, added, variables)).toEqual(before);

    project.write(SPEC, Buffer.from(original[SPEC]!, 'latin1'));
    await removeFromApp({ cwd });
    expect(sources(project)).toEqual(original);
  });

  it('error_handler leaves excluded paths to Express, but not what a standard rejects', async () => {
    const project = await standardized(
      [
        { id: 'error_handler', applies_to: { exclude: ['/old/*'] } },
        { id: 'auth', applies_to: { include: ['/old/private'] } },
      ],
      express,
    );
    const app = await start(project);
    const seen = async (path: string) => {
      const { status, headers, code } = await app.call('GET', path);
      return [status, code ?? headers.get('content-type')];
    };
    expect(await seen('/throws')).toEqual([500, 'internal/error']);
    expect(await seen('/nowhere')).toEqual([404, 'route/not_found']);
    expect(await seen('/old/throws')).toEqual([500, 'text/html; charset=utf-8']);
    expect(await seen('/old/nowhere?a=1')).toEqual([404, 'text/html; charset=utf-8']);
    expect(await seen('/old/private')).toEqual([401, 'auth/missing_token']);
  });
});

it("takes the app's own request id for the header, the envelope and the log", async () => {
  const app = await start(await standardized([{ id: 'logging' }]));
  const { headers, body } = await app.call('GET', '/own-id');
  expect([headers.get('x-request-id'), body.meta.request_id]).toEqual(['ours', 'ours']);
  await expect.poll(() => app.output).toMatch(/"path":"\/own-id".*"request_id":"ours"/);
});

it('serves the metrics at their path, without a token', async () => {
  const app = await start(
    await standardized([{ id: 'auth' }, { id: 'metrics', config: { path: '/-/stats' } }]),
  );
  expect((await app.call('GET', '/-/stats')).text).toContain('http_requests_in_flight');
  expect((await app.call('GET', '/metrics')).status).toBe(401);
});

it('edits no send if response_format is excluded everywhere', async () => {
  const project = await standardized([{ id: 'response_format', applies_to: { exclude: ['*'] } }]);
  expect(project.read('routes.js')).toBe(FILES['routes.js']);
  expect(parse(project.read('standardization-report.yaml')).handlers_modified).toEqual([]);
});

it('needs a waiver to take an app out of a locked error_handler', async () => {
  const project = appProject({
    ...FILES,
    'contract.yaml': 'transformations: [{ id: error_handler, locked: true }]',
    [SPEC]:
      'extends: ../contract.yaml\ntransformations: [{ id: error_handler, applies_to: { exclude: [/*] } }]',
  });
  expect(await rejection(applyToApp({ cwd: project.dir }))).toEqual([2, 'lock/violated']);
});
