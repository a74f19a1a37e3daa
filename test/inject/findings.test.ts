import { describe, expect, it } from 'vitest';
import { applied, findings, inject, long, MAIN, short, strip } from './support.js';

const GOOD = `import express from 'express';
// [IMPORTS
import { envelope } from './middleware/response.js';
import { routeStandards, setupErrorHandler, setupMiddleware } from './middleware/setup.js';
// IMPORTS]
export function createApp(env) {
  const app = express();
  // [MIDDLEWARE_SETUP
  setupMiddleware(app, env);
  // MIDDLEWARE_SETUP]
  // [ROUTE_STANDARDS
  app.get('/a', routeStandards, show);
  // ROUTE_STANDARDS]
  // [ERROR_HANDLER
  setupErrorHandler(app);
  // ERROR_HANDLER]
  return app;
}
function show(req, res) {
  // [RESPONSE_WRAP
  res.json(envelope(res, 1));
  // RESPONSE_WRAP]
}
`;
const SETUP = /.*\[MIDDLEWARE_SETUP[^]*MIDDLEWARE_SETUP\]\n/;
const CALL = 'setupMiddleware(app, env);';

function edited(search: string | RegExp, replacement: string): string {
  const text = GOOD.replace(search, replacement);
  expect(text).not.toBe(GOOD);
  return long(text);
}

it('finds nothing in what it wrote, with LF or CRLF', () => {
  const plain = strip(long(GOOD), MAIN).files.get(MAIN)!;
  expect(short(applied(plain, MAIN))).toBe(GOOD);
  expect(findings(long(GOOD).replaceAll('\n', '\r\n'), MAIN)).toEqual([]);
});

describe('a problem that only the user can fix', () => {
  it.each<[string, string | RegExp, string]>([
    ['marker/unpaired:20', '// RESPONSE_WRAP]', ''],
    ['marker/unpaired:22', '// [RESPONSE_WRAP', ''],
    ['marker/crossed:11', /(.*MIDDLEWARE_SETUP\]\n)(.*\n)/, '$2$1'],
    ['marker/misspelt:22', 'RESPONSE_WRAP]', 'RESPONSE_WARP]'],
    ['marker/misspelt:8', '[MIDDLEWARE_SETUP', '<< standardisation:MIDDLEWARE_SETUP:BEGIN >>'],
    ['marker/duplicated:21', '// [RESPONSE_WRAP', '$&\n$&'],
    ['marker/duplicated:23', '// RESPONSE_WRAP]', '$&\n$&'],
    ['marker/duplicated:11', SETUP, '$&$&'],
    ['marker/edited:10', CALL, '$&\n  app.use(mine);'],
    ['marker/edited:9', CALL, '$& // mine'],
    ['marker/edited:9', CALL, 'if (on) $&'],
    ['marker/edited:3', 'import { envelope }', 'mine();\n$&'],
    ['marker/edited:3', 'import { envelope }', '// mine\n$&'],
    ['marker/commented-out:9', CALL, '// $&'],
    ['marker/commented-out:8', /(.*\[MIDDLEWARE_SETUP\n)(.*\n)(.*\n)/, '//$1//$2//$3'],
    ['marker/borrowed-name:24', /$/, 'export const mine = envelope;'],
    ['source/syntax-error:21', 'res, 1', 'res, 1 1'],
  ])('%s stops both applying and removing', (expected, search, replacement) => {
    const text = edited(search, replacement);
    expect(findings(text, MAIN)).toEqual([expected]);
    for (const { files, diagnostics } of [inject(text, MAIN), strip(text, MAIN)]) {
      expect(diagnostics.map(({ code }) => code)).toEqual([expected.split(':')[0]]);
      expect(files.get(MAIN)).toBe(text);
    }
  });

  it.each<[string, string | RegExp, string]>([
    ['marker/edited:8', CALL, 'setupMiddleware(other, env);'],
    ['marker/missing:2', /.*IMPORTS.*\n/g, ''],
  ])('%s stops applying', (expected, search, replacement) => {
    const text = edited(search, replacement);
    expect(findings(text, MAIN)).toContain(expected);
    expect(inject(text, MAIN).files.get(MAIN)).toBe(text);
  });
});

describe('a gap that applying again closes', () => {
  it.each<[string, string | RegExp, string]>([
    ['marker/emptied:8', `  ${CALL}\n`, ''],
    ['marker/emptied:2', /import \{.*\n/g, ''],
    ['marker/missing:7', SETUP, ''],
    ['marker/missing:8', /.*MIDDLEWARE_SETUP.*\n/g, ''],
    ['marker/missing:20', /.*RESPONSE_WRAP.*\n/g, ''],
    ['marker/missing:5', /.*\[IMPORTS[^]*IMPORTS\]\n/, ''],
    ['source/unwrapped-send:21', 'envelope(res, 1)', '1'],
    ['source/route-without-standards:12', 'routeStandards, show', 'show'],
    ['marker/outdated:2', './middleware/response.js', './response.js'],
    ['marker/outdated:9', SETUP, '  if (on) {\n$&  }\n'],
  ])('%s', (expected, search, replacement) => {
    const text = edited(search, replacement);
    expect(findings(text, MAIN)).toContain(expected);
    expect(short(applied(text, MAIN)).replace('  if (on) {\n  }\n', '')).toBe(GOOD);
  });

  it.each(['app.use(early);', 'registerRoutes(app, env);'])('moves setup ahead of %s', (code) => {
    const text = edited('express();\n', `$&  ${code}\n`);
    expect(findings(text, MAIN)).toEqual(['source/route-ahead-of-middleware:8']);
    expect(short(applied(text, MAIN))).toContain(`MIDDLEWARE_SETUP]\n  ${code}\n`);
  });

  it('moves route standards ahead of a handler that was put before them', () => {
    const text = edited("'/a', ", "'/a', early, ");
    expect(findings(text, MAIN)).toEqual(['source/route-without-standards:12']);
    expect(applied(text, MAIN)).toContain("'/a', routeStandards, early, show");
  });

  it('unwraps a send that has been opted out', () => {
    const result = applied(edited('  // [RESPONSE_WRAP', '  // stdgen-ignore\n$&'), MAIN);
    expect(result).toContain('// stdgen-ignore\n  res.json(1);\n}');
    expect(result).not.toContain('envelope');
  });

  it('gives up a name that the user has since taken', () => {
    const result = applied(edited('  // [RESPONSE_WRAP', '  const envelope = 2;\n$&'), MAIN);
    expect(result).toContain('res.json(stdEnvelope(res, 1));');
  });
});

it("keeps the user's edits to what is sent, and all else in that region", () => {
  const text = edited('res.json(envelope(res, 1));', 'log();\nres.json(envelope(res, /* b */ 2));');
  expect(applied(text, MAIN)).toBe(text);
  expect(strip(text, MAIN).files.get(MAIN)).toContain('log();\nres.json(/* b */2);');
});
