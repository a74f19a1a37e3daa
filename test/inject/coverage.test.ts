// The law: each route and each send is either covered, or listed with its reason.
import { describe, expect, it } from 'vitest';
import { injectStandards, serviceTarget } from '../../src/inject/index.js';
import { applied, inject, ROUTES, short } from './support.js';

const inRoutes = (code: string) => `export function routes(app: Express) {\n${code}\n}`;
const withoutMarkers = (text: string) =>
  short(text).replace(/\/\* \[\w+ \*\/ | \/\* \w+\] \*\//g, '');
const reasons = (code: string) => inject(inRoutes(code)).skipped.map(({ reason }) => reason);

describe('a response of any name', () => {
  it.each([
    "app.get('/a', (q, r) => r.json(1));",
    "app.get('/a', (q, r) => r.send(x));",
    "app.get('/a', [check, (q, r) => r.send(x)]);",
    "app.get('/a', asyncHandler(async (q, r) => r.send(x)));",
    "app.route('/a').put(function (this: App, q, r) { r.send(x); });",
    "app[method]('/a', (q, r) => r.send(x));",
    'app.use((e, q, r, n) => r.send(x));',
    "function show(q, r) { r.send(x); }\napp.get('/a', show);",
    "const all = [(q, r) => r.send(x)];\napp.get('/a', ...all);",
    "class A { show(q, r) { r.send(x); } }\napp.get('/a', new A().show, a.show);",
    'const show: RequestHandler = (q, r) => r.send(x);',
    'exports.show = (q, r) => { const a = r, b = a; r.sendStatus(1); r.json(x); };',
    'exports.show = catchAsync((q, r) => r.status(201).send(x));',
    'exports.show = ({ res: r }) => r.send(x);',
  ])('is wrapped in %s', (code) => {
    expect(withoutMarkers(applied(inRoutes(code)))).toMatch(/\(envelope(IfJson)?\(r, [1x]\)\)/);
    expect(reasons(code)).toEqual([]);
  });

  it.each([
    ['exports.show = (q, client) => client.send(x);', 'books.show'],
    ['export const show = catchAsync((q, r) => r.json(x));', 'show'],
    ['export class Books { show(q, r) { r.json(x); } }', 'books.show.bind(books)'],
    ['export default function (q, r) { r.json(x); }', 'whole'],
    ['module.exports = (q, r) => r.json(x);', "require('./books.js')"],
  ])('is wrapped in %s, which another file attaches', (code, handler) => {
    const routes = `import whole, { show } from './books.js';\napp.get('/a', ${handler});`;
    const files = new Map([
      ['src/custom/books.ts', code],
      [ROUTES, routes],
    ]);
    expect(injectStandards(files, serviceTarget())).toMatchObject({ wrapped: 1, skipped: [] });
  });

  it.each(['reply', 'client'])('is wrapped in a route even if it is named %s', (name) => {
    const code = `app.get('/a', (q, ${name}) => ${name}.send(x));`;
    expect(applied(inRoutes(code))).toContain(`envelopeIfJson(${name}, x)`);
  });
});

describe('a send that cannot be wrapped', () => {
  const handler = (body: string) => `exports.f = (req, res) => { ${body} };`;

  it.each([
    [handler('load().then(res.json.bind(res));'), 'bound'],
    [handler('load().then(res.status(201).send);'), 'bound'],
    [handler('res.json.call(res, x);'), 'bound'],
    [handler('req.res.json.apply(req.res, [x]);'), 'bound'],
    [handler('const { json } = res;'), 'bound'],
    [handler('res[kind](x);'), 'computed'],
    ["app.get('/a', (q, { send }) => send(x));", 'bound'],
    [handler('res.write(JSON.stringify(x));'), 'by hand'],
    [handler('const text = JSON.stringify(x); res.end(text);'), 'by hand'],
    ['function reply(out, x) { out.json(x); }', 'may not be'],
    ['function reply(out, x) { out.send(x); }', 'may not be'],
    ['exports.f = (...all) => all[1].json(x);', 'may not be'],
    ['exports.f = (context) => { const out = context.res; out.send(x); };', 'may not be'],
    ['exports.f = () => getResponse().status(200).send(x);', 'may not be'],
    ['class A { f() { this.out.json(x); } }', 'may not be'],
    ['module.exports = (app, express) => app.use(express.json({ limit }));', 'may not be'],
    ['exports.f = (q, r) => load().then(r.json.bind(r));', 'bound'],
    [handler('res.writeHead(200).end(`${JSON.stringify(x)}\\n`);'), 'by hand'],
    [handler(`res.type('json').end('{"a":1}');`), 'by hand'],
    [handler('res.send(Buffer.from(JSON.stringify(x)));'), 'by hand'],
    [handler('res.ok = function (data) { this.send({ data }); };'), 'may not be'],
    [handler('(x ? res.status(201) : res).send(x);'), 'may not be'],
    [handler('let out; out = res; out.send(x);'), 'may not be'],
    ['function f() { arguments[1].send(x); }', 'may not be'],
    ['knex.table((db, table) => table.json(name));', 'may not be'],
  ])('is listed: %s', (code, reason) => {
    expect(applied(inRoutes(code))).not.toContain('envelope');
    expect(reasons(code)).toEqual([expect.stringContaining(reason)]);
  });

  it.each([
    handler('res.json = replacement;'),
    handler('res.locals[key](x);'),
    "const { format } = require('winston');\nformat.json({ space: 2 });",
    'const s3 = new Client(); s3.send(command); this.mailer.send(x);',
    handler('res.write(`data: ${JSON.stringify(x)}`);'),
    'function mail(mailer: Mailer) { mailer.send(x); }',
  ])('is not seen in %s', (code) => expect(reasons(code)).toEqual([]));
});

describe('a route', () => {
  it.each([
    ["app[method]('/a', h);", "app[method]('/a', routeStandards, h)"],
    ['app[route.method](route.path, h);', '(route.path, routeStandards, h)'],
    ["app.route('/a')[verb](h);", '[verb](routeStandards, h)'],
    ["class A { all = Router(); f() { this.all.post('/a', h); } }", "('/a', routeStandards, h)"],
    ['class A { constructor(private s: Express) { this.s.get(p, h); } }', '(p, routeStandards, h)'],
    [
      'class A { constructor() { this.r = Router(); this.r.get(p, h); } }',
      '(p, routeStandards, h)',
    ],
    ["app.propfind('/a', h);", "app.propfind('/a', routeStandards, h)"],
    ["app.get('/a', ...handlers);", "app.get('/a', routeStandards, ...handlers)"],
  ])('gets its standards in %s', (code, expected) => {
    expect(withoutMarkers(applied(inRoutes(code)))).toContain(expected);
    expect(reasons(code)).toEqual([]);
  });

  it.each([
    ["app.use('/a', (req, res) => res.end());", 'use()'],
    ['app.use((req, res, next) => res.end());', 'use()'],
    ["app.use('/a', handler);", 'use()'],
    ["app.use('/a', (req, res, next) => (x ? res.end(x) : next()));", 'use()'],
    ["app.use('/files', express.static('files'));", 'use()'],
    ['app.get(...route);', 'may add a route'],
    ['app[key](a, b);', 'may add a route'],
    ['const get = app.get.bind(app);', 'may add a route'],
    ["const made = make(); made.get('/a', h);", 'may add a route'],
  ])('is listed for %s', (code, reason) => {
    expect(applied(inRoutes(code))).toBe(inRoutes(code));
    expect(reasons(code)).toEqual([expect.stringContaining(reason)]);
  });

  it.each([
    'app.use(cors());',
    "trpcRouter.merge('users.', users);",
    "const client = make(); client.post('/a', { a }); axios.post('/a', body);",
    "app.use('/a', (req, res, next) => next());",
    "const r = Router(); app.use('/a', r);",
    "app.use('/a', adminRouter);",
    "app.use('/a', (req, res, next) => (x ? res.status(401).send('No') : next()));",
    'app.use((error, req, res, next) => res.end());',
  ])('is not seen in %s', (code) => {
    expect(applied(inRoutes(code))).not.toContain('routeStandards');
    expect(reasons(code)).toEqual([]);
  });
});

it.each(['src/jobs/a.ts', 'src/domain/mine.ts'])("covers the user's file %s", (file) => {
  const files = new Map([[file, 'export const f = (req, res) => res.json(1);']]);
  expect(injectStandards(files, serviceTarget('sends', files)).wrapped).toBe(1);
});

it('lists what run-time wrapping misses too, and warns of a stdgen-ignore', () => {
  const code = `export function f(req, res) {
    res.end(JSON.stringify(x));
    res.json(404, x);
    load().then(res.json.bind(res));
    res.json(1); // stdgen-ignore
  }`;
  const { skipped, diagnostics } = injectStandards(
    new Map([[ROUTES, code]]),
    serviceTarget('runtime'),
  );
  expect(skipped.map(({ line }) => line)).toEqual([2, 3]);
  expect(diagnostics).toMatchObject([{ code: 'source/unused-ignore', location: { line: 5 } }]);
});
