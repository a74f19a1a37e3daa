import { describe, expect, it } from 'vitest';
import { applied, inject, MAIN, ROUTES, short } from './support.js';

const withoutMarkers = (text: string) =>
  short(text).replace(/\/\* \[\w+ \*\/ | \/\* \w+\] \*\//g, '');

describe('setup', () => {
  it('follows the app, and the error handler precedes its return', () => {
    const plain = `import express from 'express';

export function createApp(env: Env) {
  const app = express(); // the app
  registerRoutes(app, env);
  return app;
}
`;
    expect(short(applied(plain, MAIN))).toBe(`import express from 'express';
// [IMPORTS
import { setupErrorHandler, setupMiddleware } from './middleware/setup.js';
// IMPORTS]

export function createApp(env: Env) {
  const app = express(); // the app
  // [MIDDLEWARE_SETUP
  setupMiddleware(app, env);
  // MIDDLEWARE_SETUP]
  registerRoutes(app, env);
  // [ERROR_HANDLER
  setupErrorHandler(app);
  // ERROR_HANDLER]
  return app;
}
`);
  });

  it.each([
    ['const server = express();', 'setupMiddleware(server, env)'],
    ['const app = new express();', 'setupMiddleware(app, env)'],
    ['var app = module.exports = express();', 'setupMiddleware(app, env)'],
    ['const app = require("express")()\n;[1].map(f)', 'setupMiddleware(app, env)\n'],
    ['class A { constructor() { this.app = express() } }', 'setupMiddleware(this.app, env)'],
    ['class A { readonly app = express(); }', 'app = withStandards(express());'],
    ['export default express().use(json);', 'withStandards(express()).use(json)'],
    ['const app = express(), all = attach(app);', 'withStandards(express()), all'],
    ['const admin = express();\nconst main = express();\nmain.use("/a", admin);', '(main, env)'],
    ['// stdgen-ignore\nconst a = express();\nconst b = express();', '(b, env)'],
  ])('is placed for %j', (code, expected) => {
    const result = applied(`import express from 'express';\n${code}`, MAIN);
    expect(withoutMarkers(result)).toContain(expected);
  });

  it.each([
    ['const app = fastify();', 'source/no-app'],
    ['const a = express(), b = express();', 'source/several-apps'],
    ['const app = express(;', 'source/syntax-error'],
  ])('is rejected for %j', (code, expected) => {
    const { diagnostics } = inject(`import express from 'express';\n${code}`, MAIN);
    expect(diagnostics.map((each) => each.code)).toEqual([expected]);
  });
});

describe('a send', () => {
  it('gets line markers, which leave a directive next to its line', () => {
    const plain = `#!/usr/bin/env node
'use strict'
exports.show = (req, res) => {
\t// eslint-disable-next-line
\treturn res.status(201).json({
\t\tenvelope,
\t}) // done
}`;
    expect(short(applied(plain, 'src/custom/show.js'))).toBe(`#!/usr/bin/env node
'use strict'
// [IMPORTS
const { envelope: stdEnvelope } = require('../middleware/response.js')
// IMPORTS]
exports.show = (req, res) => {
\t// [RESPONSE_WRAP
\t// eslint-disable-next-line
\treturn res.status(201).json(stdEnvelope(res, {
\t\tenvelope,
\t})) // done
\t// RESPONSE_WRAP]
}`);
  });

  it('gets block markers where no line comment can stand', () => {
    expect(short(applied('export const f = (req, res) => res.json(1);'))).toContain(
      '=> res.json(/* [RESPONSE_WRAP */ envelope(res, 1) /* RESPONSE_WRAP] */);',
    );
  });

  it('leaves a header on top, and a doc comment with its function', () => {
    const result = applied('// @ts-check\n/** Shows. */\nexport const f = (_, r) => r.json(1);');
    expect(short(result)).toMatch(/^\/\/ @ts-check\n\/\/ \[IMPORTS\n.*\n.*\n\/\*\* Shows/);
  });

  it.each([
    ['(request, response) => response.send(x)', 'response.send(envelopeIfJson(response, x))'],
    ['(req, res) => res.send(JSON.stringify(x))', 'envelopeIfJson(res, JSON.stringify(x))'],
    ['(_req, out) => out.jsonp(x)', 'out.jsonp(envelope(out, x))'],
    ['(out: Response) => out.json(x)', 'out.json(envelope(out, x))'],
    ['({ res }) => res.json(x)', 'res.json(envelope(res, x))'],
    ['(req, res) => (res as any)?.json(x)', '?.json(envelope(res, x))'],
    ['(req, res) => res["json"](x)', '(envelope(res, x))'],
    ['(req, res) => res.set(a).type(b).json(x).end()', 'json(envelope(res, x)).end()'],
    ['(req, res) => load().then((x) => res.json(x))', 'res.json(envelope(res, x))'],
    ['(req, res) => { const r = res.status(1); r.json(x) }', 'r.json(envelope(r, x))'],
    ['(req, res) => res.json(g(() => res.json(x)))', 'g(() => res.json(envelope(res, x)))'],
    ['(req, res) => res.json(a.envelope)', 'envelope(res, a.envelope)'],
    ['(req, res) => res.json(envelope(stdEnvelope))', 'stdEnvelope2(res, envelope('],
  ])('is wrapped in %s', (code, expected) => {
    expect(withoutMarkers(applied(`export const f = ${code};`))).toContain(expected);
  });

  it.each([
    '(res) => res.json()',
    '(ws, req) => ws.send(x)',
    '(_, socket) => socket.send(x)',
    '(req, res) => mailer.send(x)',
    '(req, res) => express.json({ limit })',
    '(req, res) => Response.json(x)',
    '(req, res) => res.send("a" + x)',
    '(req, res) => res.send(x ? `${x}` : Buffer.from(y))',
    '(req, res) => res.sendStatus(404)',
    '() => "res.json(x) // <<< STANDARDIZATION:RESPONSE_WRAP:BEGIN >>>"',
    '() => [/[/*] <<< STANDARDIZATION:IMPORTS:END >>> */, `${1}// <<< STANDARDIZATION:IMPORTS:END >>>`]',
  ])('is not seen in %s', (code) => {
    const text = `export const f = ${code};`;
    expect(applied(text)).toBe(text);
    expect(inject(text).skipped).toEqual([]);
  });

  it.each([
    ['(req, res) => {\n// stdgen-ignore\nres.json(x) }', 3, 'stdgen-ignore'],
    ['(req, res) => {\nres.json({\n}); // stdgen-ignore: a webhook\n}', 2, 'stdgen-ignore'],
    ['(req, res) => res.json(404, x)', 1, 'not the only argument'],
    ['(req, res) => res.end(JSON.stringify(x))', 1, 'written by hand'],
    ['(req) => req.res.json(x)', 1, 'may not be an Express response'],
    ['(req, res) => { { const res = open(); res.send(x) } }', 1, 'may not be'],
    ['class { m(@Res() res) { res.json(x) } }', 1, 'decorator'],
    ['class {\n@Get() m() { return x } }', 2, 'decorator'],
    ['(req, res) => {\nres.json(x y)', 2, 'does not parse'],
  ])('is listed as skipped in %j', (code, line, reason) => {
    const text = `export const f = ${code};`;
    const { files, skipped, diagnostics } = inject(text);
    expect(files.get(ROUTES)).toBe(text);
    expect(diagnostics).toEqual([]);
    expect(skipped).toEqual([{ file: ROUTES, line, reason: expect.stringContaining(reason) }]);
  });

  it('is listed as skipped in a file that is too deep for the parser', () => {
    const text = `export const f = (req, res) => res.json(${'['.repeat(50_000)}`;
    expect(inject(text).skipped).toMatchObject([{ reason: expect.stringContaining('too deeply') }]);
  });

  it('is not opted out by a comment after the send before it', () => {
    const code = 'export function f(req, res) {\nres.json(1); // stdgen-ignore\nres.json(2);\n}';
    expect(applied(code)).toMatch(/res\.json\(1\)[^]*envelope\(res, 2\)/);
  });
});

describe('a route', () => {
  it('shares a region with the routes on the lines next to it', () => {
    const result = applied("app.get('/a', a);\napp.put('/a', b);\n\napp.get('/c', c);\n");
    expect(short(result)).toContain(`// [ROUTE_STANDARDS
app.get('/a', routeStandards, a);
app.put('/a', routeStandards, b);
// ROUTE_STANDARDS]

// [ROUTE_STANDARDS
`);
  });

  it.each([
    ['api.post("/a", make(env));', 'api.post("/a", routeStandards, make(env));'],
    ['app.get(path, guard, h);', 'app.get(path, routeStandards, guard, h);'],
    ['app.route("/a").get(g).put(p);', '.get(routeStandards, g).put(routeStandards, p)'],
    ['const r = Router(); r.delete("/a", h);', 'r.delete("/a", routeStandards, h)'],
    ['const r = app.route("/a"); r.get(h);', 'r.get(routeStandards, h)'],
    ['other.all("/a", (req, res) => {});', 'other.all("/a", routeStandards, (req'],
  ])('gets its standards in %s', (code, expected) => {
    const result = applied(`export function f(app: Express, api: OperationRouter) {\n${code}\n}`);
    expect(withoutMarkers(result)).toContain(expected);
  });

  it.each(['app.get("env")', 'axios.get("/a", options)', 'cache.get(key, (error) => {})'])(
    'is not seen in %s',
    (code) => {
      const text = `export function f(app: Express) { ${code}; }`;
      expect(applied(text)).toBe(text);
    },
  );
});

it('names the functions that it changed, the same on a second run', () => {
  const text = `export function makeHandler() { return (req, res) => res.json(1); }
export const untouched = () => 1;
router.get('/a', (req, res) => res.json(2));
class Books { list = (req, res) => res.json(3); }`;
  const functions = ['makeHandler', 'GET /a', 'list'];
  const expected = [{ file: ROUTES, functions, injections: ['response_wrap', 'route_standards'] }];
  expect(inject(text).modified).toEqual(expected);
  expect(inject(applied(text)).modified).toEqual(expected);
});

it.each([
  'src/engine/http/system-routes.ts',
  'src/middleware/auth.ts',
  'src/custom/routes.test.ts',
])('leaves %s alone', (file) => {
  const text = "app.get('/health', (req, res) => res.json(1));";
  expect(applied(text, file)).toBe(text);
});
