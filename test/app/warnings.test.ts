import { describe, expect, it } from 'vitest';
import { applyToApp, build, checkApp, initApp } from '../../src/index.js';
import { Project } from '../support/project.js';
import { appProject } from './support.js';

const SPEC = 'specs/transformations.yaml';
const APP = "const express = require('express');\nconst app = express();\n";
const SUB = `${APP}app.get('/', (req, res) => res.json(1));\nmodule.exports = app;\n`;
const JSON_SEND = '(req, res) => res.json(1)';

async function warningsOf(files: Record<string, string>, transformations: object[] = []) {
  const project = appProject({ [SPEC]: JSON.stringify({ transformations }), ...files });
  const { diagnostics } = await applyToApp({ cwd: project.dir });
  expect(await checkApp({ cwd: project.dir })).toMatchObject({
    ok: true,
    diagnostics: diagnostics.map(({ code }) => ({ code })),
  });
  return diagnostics;
}

describe('a route whose readers expect a fixed shape', () => {
  const files = {
    'app.js': `${APP}const V1 = '/v1';
app.get(['/healthz', '/manifest.json'], ${JSON_SEND});
app.post('/call', (req, res) => res.status(400).json({ jsonrpc: '2.0', error: {} }));
app.use(\`\${V1}/docs\`, require('./docs'));
app.use(config.prefix, require('./probes'));
app.get(['/health', '/books'], ${JSON_SEND});
app.get('/livez', (req, res) => res.send('ok'));`,
    'docs.js': `const r = require('express').Router();\nr.get('/swagger.json', ${JSON_SEND});`,
    'probes.js': `const r = require('express').Router();\nr.get('/readyz', ${JSON_SEND});`,
  };

  it('is pointed out, with a line that ends the warning when it is pasted', async () => {
    const [warning, ...others] = await warningsOf(files, [
      { id: 'response_format', applies_to: { exclude: ['/hooks/*'] } },
    ]);
    const line = /applies_to: .*/.exec(warning!.remedy)![0];
    expect([warning!.code, others]).toEqual(['source/fixed-shape', []]);
    expect(line).toBe(
      'applies_to: { exclude: [/hooks/*, /healthz, /manifest.json, /call, /v1/docs/swagger.json, /*readyz] }',
    );
    const spec = `transformations:\n  - id: response_format\n    ${line}`;
    expect(await warningsOf({ ...files, [SPEC]: spec })).toEqual([]);
  });

  it('is no concern if nothing is wrapped, or if include names it', async () => {
    expect(await warningsOf(files, [{ id: 'response_format', config: { wrap: 'none' } }])).toEqual(
      [],
    );
    const named = { id: 'response_format', applies_to: { include: ['*', '/healthz'] } };
    expect(
      await warningsOf({ 'app.js': `${APP}app.get('/healthz', ${JSON_SEND});` }, [named]),
    ).toEqual([]);
  });

  it('is pointed out where JSON-RPC is sent outside any route', async () => {
    const rpc = "exports.fail = (req, res) => res.json({ jsonrpc: '2.0' });";
    expect(await warningsOf({ 'app.js': APP, 'rpc.js': rpc })).toMatchObject([
      { code: 'source/fixed-shape', location: { file: 'rpc.js' } },
    ]);
  });
});

it.each([
  "app.get('/metrics', (req, res) => res.end());",
  "app.use('/metrics', own);",
  "app.use(require('express-prom-bundle')());",
])('warns that metrics takes the path of %s, until it has another', async (code) => {
  const files = { 'app.js': APP + code };
  expect(await warningsOf(files, [{ id: 'metrics' }])).toMatchObject([
    { code: 'source/hidden-route', location: { line: 3 } },
  ]);
  expect(await warningsOf(files, [{ id: 'metrics', config: { path: '/ours' } }])).toEqual([]);
});

it.each([
  [{ jest: '^26.0.0' }, {}],
  [{ typescript: '^4.9.0' }, { 'jsconfig.json': '{ "compilerOptions": { "checkJs": true } }' }],
])('warns that %j may not cope with the packages of logging', async (devDependencies, more) => {
  const files = { 'app.js': APP, 'package.json': JSON.stringify({ devDependencies }), ...more };
  expect(await warningsOf(files)).toEqual([]);
  expect(await warningsOf(files, [{ id: 'logging' }])).toMatchObject([{ code: 'app/old-tool' }]);
});

describe('init', () => {
  const init = (files: Record<string, string>) => initApp({ cwd: new Project(files).dir });

  it('chooses the app that nothing mounts, and names the others', async () => {
    const { app, subApps } = await init({
      'main.js': `${APP}const b = require('./b');
app.use('/a', require('./a')).use(vhost('b.test', b)).use('/c', require('./c').make());
require('./boot')(app);`,
      'a.js': SUB,
      'b.js': SUB,
      'c.js': `exports.make = () => { ${APP}return app; };`,
      'boot.js': `module.exports = (parent) => { ${APP}parent.use(app); };`,
      'test/main.js': `${APP}app.use(require('../main'));`,
    });
    expect(app.file).toBe('main.js');
    expect(subApps.map(({ file }) => file)).toEqual(['a.js', 'b.js', 'boot.js', 'c.js']);
  });

  it.each([
    ['only uses its middleware', `const { noCache } = require('./main');\n${APP}app.use(noCache);`],
    ['wraps it, while it is served alone too', `${APP}app.use(require('./main'));`],
  ])('asks which app is meant if another %s', async (_, other) => {
    const files = { 'main.js': SUB, 'other.js': other, 'serve.js': "require('./main').listen(1);" };
    await expect(init(files)).rejects.toThrow('one of 2 Express apps');
  });

  it.each([
    ['fastify', 'Fastify'],
    ['@nestjs/core', 'NestJS'],
  ])('says that %s is not supported', async (name, framework) => {
    const files = { 'package.json': JSON.stringify({ dependencies: { [name]: '1' } }) };
    await expect(init(files)).rejects.toThrow(`${framework}, which stdgen does not support`);
    expect((await init({ ...files, 'app.js': APP })).diagnostics).toMatchObject([
      { code: 'app/other-framework', message: expect.stringContaining(framework) },
    ]);
  });
});

describe('in a generated service', () => {
  async function warningsFor(code: string) {
    const project = new Project({
      'specs/api.yaml':
        'service: { prefix: /api }\nresources: { Book: { fields: { title: { type: string } } } }',
      [SPEC]: 'transformations: [{ id: metrics }]',
      'artifacts/v1/gen/typescript/src/custom/routes.ts': `export function registerRoutes(app: Express) {\n${code}\n}`,
    });
    const { diagnostics } = await build({ cwd: project.dir });
    return diagnostics.filter(({ code }) => code.startsWith('source/'));
  }

  it('names both the route and the operation that it replaces', async () => {
    const warnings = await warningsFor(`app.get('/api/books/:key', ${JSON_SEND});
const shelf = Router();
app.use('/API', shelf);
shelf.post('/books/', ${JSON_SEND});
app.get('/api/books/mine', ${JSON_SEND});
app.get('/api/books', (req, res, next) => next());
app.get(['/metrics', '/docs'], ${JSON_SEND});
app.get(PREFIX + '/books', (req, res, next) => (req.query.all ? next() : res.json(1)));`);
    expect(warnings.map(({ code, location, message }) => [code, location!.line, message])).toEqual([
      [
        'source/replaced-operation',
        2,
        expect.stringMatching(/GET \/api\/books\/:key .* get_book \(/),
      ],
      ['source/replaced-operation', 5, expect.stringContaining('create_book (POST /api/books)')],
      ['source/hidden-route', 8, expect.stringContaining('/metrics')],
      ['source/hidden-route', 8, expect.stringContaining('/docs')],
      [
        'source/replaced-operation',
        9,
        expect.stringContaining('may respond in place of list_books'),
      ],
    ]);
    expect(warnings[0]!.location!.file).toMatch(/src\/custom\/routes\.ts$/);
  });
});
