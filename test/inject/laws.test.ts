import fc from 'fast-check';
import { format } from 'prettier';
import { ts } from 'ts-morph';
import { expect, it } from 'vitest';
import { Findings } from '../../src/inject/findings.js';
import { lawsHold } from '../../src/inject/laws.js';
import { Source } from '../../src/inject/source.js';
import { applied, findings, inject, MAIN, ROUTES, strip, target } from './support.js';

const SEED = Number(process.env.SEED ?? 20_260_301);
const RUNS = Number(process.env.RUNS ?? 60);

// In these pieces, `§` is an optional semicolon, `¶` a line end and `→` one step of indentation.
const body = fc.constantFrom(
  'x',
  '{ a: 1, envelope }',
  '{¶→→a: "é", // why¶→→b: [1, 2],¶→}',
  '/* before */ await load(req.params.identifier, someOtherArgument, yetAnotherOne) /* after */',
  '¶→→(x, y)¶→',
  'a ? `// ${b}` : /[/*]/',
  'run(() => {¶→→res.json(inner)§¶→})',
  'run(() => res.send(inner)),',
);
const send = fc
  .tuple(fc.constantFrom('res', 'res.status(400)', 'res¶→→.set(a, b)¶→→'), fc.boolean(), body)
  .map(([receiver, json, sent]) => `${receiver}.${json ? 'json' : 'send'}(${sent})`);
const statement = fc
  .tuple(
    fc.constantFrom(
      '→$§¶',
      '→return $§ // trailing¶',
      '→if (a) $§¶→else return $§¶',
      '→if (a) { $ }¶',
      '→a ? $ : $§¶',
      '→$; $.end()§ /* two¶ lines */¶',
      '→switch (a) {¶→case 1:¶→→$§¶→}¶',
      '→// eslint-disable-next-line¶→$¶→;[1].map(f)§¶',
      '→// stdgen-ignore¶→$§¶',
      '¶→log("// <<< STANDARDIZATION:IMPORTS:END >>>", await reply.json())§¶',
    ),
    send,
  )
  .map(([form, call]) => form.replaceAll('$', () => call));
const handler = fc.oneof(
  fc.array(statement, { maxLength: 3 }).map((all) => `async (req, res) => {¶${all.join('')}}`),
  send.map((call) => `async (req, res) => ${call}`),
  fc.constant('named'),
);
const route = fc
  .tuple(fc.constantFrom("app.get('/a', $)§¶", "app.route('/a').put(¶→$¶).post($)§¶"), handler)
  .map(([form, code]) => form.replaceAll('$', () => code));
const program = fc
  .record({
    top: fc.constantFrom('', '\uFEFF', '#!/usr/bin/env node¶', "'use strict'§¶", '/** Doc. */¶'),
    app: fc.constantFrom(
      "import express from 'express'§¶¶const app = express()§¶$",
      'const express = require("express"); const app = express(); $',
      "const app = require('express')()¶;(() => {})()§¶$",
      "import express from 'express'§¶function make() {¶→const app = express()§¶$→return app§¶}¶",
      "import express from 'express'§¶function make() { const app = express(); $return app }¶",
      "import express from 'express'§¶class A {¶→app = express()§¶}¶$",
    ),
    routes: fc.array(route, { maxLength: 3 }),
    semicolon: fc.constantFrom(';', ''),
    indent: fc.constantFrom('  ', '\t'),
    lineEnds: fc.constantFrom(['\n'], ['\r\n'], ['\n', '\r\n', '\r\n']),
    finalLineEnd: fc.boolean(),
  })
  .map(({ top, app, routes, semicolon, indent, lineEnds, finalLineEnd }) => {
    let line = 0;
    const text = (top + app.replace('$', () => routes.join('')))
      .replaceAll('§', semicolon)
      .replaceAll('→', indent)
      .replaceAll('¶', () => lineEnds[line++ % lineEnds.length]!);
    return finalLineEnd ? text : text.trimEnd();
  });

/** The pieces of text outside all regions, found without the injector's help. */
function outsideRegions(text: string): string[] {
  const marker =
    /(?<!")(?:\s*\/\/ <<< \S+:(BEGIN|END) >>>\s*|\/\* <<< \S+:(BEGIN|END) >>> \*\/ ?)/g;
  const pieces = [];
  let [depth, from] = [0, 0];
  for (const match of text.matchAll(marker)) {
    if (depth === 0) pieces.push(text.slice(from, match.index));
    depth += (match[1] ?? match[2]) === 'BEGIN' ? 1 : -1;
    from = match.index + match[0].length;
  }
  return [...pieces, text.slice(from)];
}

function syntaxOf(text: string): string {
  const visit = (node: ts.Node): string => {
    if (ts.isParenthesizedExpression(node)) return visit(node.expression);
    if (ts.isEmptyStatement(node)) return '';
    let inner = ts.isSourceFile(node) ? '' : ((node as ts.Identifier).text ?? '');
    node.forEachChild((child) => void (inner += visit(child)));
    return `(${node.kind} ${inner})`;
  };
  return visit(ts.createSourceFile('a.ts', text, ts.ScriptTarget.Latest));
}

it('satisfies the three laws for any program', () => {
  const property = fc.property(program, (plain) => {
    const result = applied(plain, MAIN);
    expect(result).not.toBe(plain);
    expect(strip(result, MAIN).files.get(MAIN)).toBe(plain);
    let position = 0;
    for (const piece of outsideRegions(result)) {
      position = plain.indexOf(piece, position);
      expect(position, piece).toBeGreaterThanOrEqual(0);
      position += piece.length;
    }
  });
  fc.assert(property, { seed: SEED, numRuns: RUNS });
});

it('passes the check after Prettier, and can still be removed', async () => {
  const style = fc.record({
    semi: fc.boolean(),
    singleQuote: fc.boolean(),
    printWidth: fc.constantFrom(40, 80, 200),
  });
  const property = fc.asyncProperty(program, style, async (plain, options) => {
    const result = inject(plain, MAIN).files.get(MAIN)!;
    const formatted = await format(result, { ...options, parser: 'typescript' });
    expect(findings(formatted, MAIN), formatted).toEqual([]);
    expect(inject(formatted, MAIN).files.get(MAIN)).toBe(formatted);
    const stripped = strip(formatted, MAIN).files.get(MAIN)!;
    expect(stripped).not.toMatch(/(?<!["'])\/[/*] <<</);
    expect(syntaxOf(stripped), formatted).toBe(syntaxOf(plain));
  });
  await fc.assert(property, { seed: SEED, numRuns: RUNS / 3 });
});

it('reports broken laws for edits that break them', () => {
  const plain = 'export const f = (req, res) => res.json(1);\n';
  const good = inject(plain).files.get(ROUTES)!;
  const holds = (text: string, insertions: { start: number; end: number; text: string }[] = []) =>
    Source.with(ROUTES, text, (source) =>
      lawsHold(plain, insertions, new Findings(source, target)),
    );
  expect(holds(good)).toBe(true);
  expect(holds(plain)).toBe(false);
  expect(holds(good.replace('const f', 'const  f'))).toBe(false);
  const outside = good.indexOf('export');
  expect(holds(good, [{ start: outside, end: outside, text: 'export' }])).toBe(false);
});
