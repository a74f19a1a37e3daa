// `sends` and `runtime` must put the same bytes on the wire, for any handler that both can see.
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { applyToApp } from '../../src/index.js';
import { appProject, listen, rawResponse, run } from './support.js';

const json = fc.jsonValue({ maxDepth: 2 }).map((value) => JSON.stringify(value));
const body = fc.oneof(
  json,
  json.map((text) => JSON.stringify(text)),
  json.map((data) => `{ success: true, data: ${data}, page: 2 }`),
  json.map((error) => `{ success: false, error: ${error} }`),
  fc.constantFrom(
    ...['undefined', "{ message: 'No' }", 'new Date(0)', "new Error('Hidden')", '{ n: 1n }'],
    ...[
      "Buffer.from('{}')",
      'new Uint8Array(2)',
      '{ toJSON: () => [1] }',
      '"[12345678901234567890]"',
    ],
  ),
);
const link = fc.constantFrom(
  ...[200, 201, 204, 302, 304, 400, 404, 418, 500].map((status) => `.status(${status})`),
  ...['json', 'html', 'application/scim+json'].map((type) => `.type('${type}')`),
  ...[".attachment('a.json')", ".set('ETag', 'own')", ".set('X-Request-ID', 'own')"],
);
const shape = fc.constantFrom<(send: string) => string>(
  (send) => `(q, r) => ${send}`,
  (send) => `(q, r, next) => { Promise.resolve().then(() => ${send}).catch(next); }`,
  (send) => `function (q, r) { try { ${send}; } catch { r.json('Second try'); } }`,
  (send) => `(q, r, next) => next(new Error('Handled')), (e, q, r, next) => { ${send}; }`,
);
const exchange = fc.record({
  handler: fc
    .tuple(shape, fc.array(link, { maxLength: 2 }), fc.constantFrom('json', 'jsonp', 'send'), body)
    // A variable hides from the injector what kind of value it is.
    .map(([inShape, links, method, value]) =>
      inShape(`r${links.join('')}.${method}(same(${value}))`),
    ),
  method: fc.constantFrom('GET', 'HEAD', 'POST'),
  folder: fc.constantFrom('', '', '/bare', '/old'),
  query: fc.constantFrom('', '?callback=f'),
});

it.each([
  [4, 'envelope'],
  [5, 'envelope'],
  [5, 'problem'],
] as const)('on Express %i, with errors as %s', async (express, format) => {
  const exchanges = fc.sample(exchange, { seed: express + format.length, numRuns: 300 });
  const code = `const app = require('express')();
const same = (value) => value;
app.set('env', 'production');
${exchanges.map(({ folder, handler }, n) => `app.all('${folder}/${n}', ${handler});`).join('\n')}
${listen('app')};`;

  const responsesWith = async (wrap: string) => {
    const transformations = [
      { id: 'error_handler', config: { format }, applies_to: { exclude: ['/old/*'] } },
      { id: 'response_format', config: { wrap }, applies_to: { exclude: ['/bare/*'] } },
    ];
    const spec = JSON.stringify({ transformations });
    const project = appProject({ 'app.js': code, 'specs/transformations.yaml': spec }, express);
    project.write('clock.js', "Date.now = () => 1e12;\nrequire('./app');");
    expect((await applyToApp({ cwd: project.dir })).report.skipped).toEqual([]);
    const app = await run(project, 'clock.js');
    onTestFinished(async () => void (await app.stop()));
    const responses: string[][] = [];
    for (const [n, { handler, method, folder, query }] of exchanges.entries()) {
      const line = `${method} ${folder}/${n}${query}`;
      responses.push([
        line,
        handler,
        await rawResponse(app.origin, line, '', 'X-Request-ID: a\r\n'),
      ]);
    }
    return responses;
  };

  const [edited, atRuntime] = await Promise.all([responsesWith('sends'), responsesWith('runtime')]);
  expect(atRuntime).toEqual(edited);
  expect(edited.filter(([, , text]) => text!.includes('"meta":')).length).toBeGreaterThan(40);
});
