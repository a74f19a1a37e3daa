import { expect, test } from 'vitest';
import { changeFindings } from '../../src/pipeline/spec-changes.js';
import { specChanges, specData } from '../../src/spec/changes.js';
import { parse } from './support.js';

const BASE = `transformations:
  - { id: logging, config: { level: info, redact: [pin, card] } }
  - { id: auth }
  - id: rate_limit
    config:
      rules:
        - { limit: 5, window_s: 60 }
  - { id: cors }
  - { id: timeout, waiver: { reason: Slow, until: 2031-01-01 } }
`;

function changes(after: string): string[] {
  const read = (base: string) =>
    parse({ 'transformations.yaml': 'extends: ./base.yaml', 'base.yaml': base }).specs!;
  return specChanges(specData(read(BASE)), read(after)).map(
    ({ description, location }) => `${location!.line}: ${description}`,
  );
}

test('every change is named by id and key, where it now stands', () => {
  const after = `transformations:
  - { id: cache }
  - { id: logging, config: { level: warn, redact: [token, pin] } }
  - { id: auth, config: { issuer: acme, audience: shop } }
  - id: rate_limit
    config:
      rules:
        - { limit: 9, window_s: 60 }
  - { id: timeout, waiver: { reason: Slow, until: 2032-01-01 } }
`;
  expect(changes(after)).toEqual([
    '2: The standard cache has been added',
    '3: config.level of logging has changed from "info" to "warn"',
    '3: config.redact of logging has gained "token"',
    '3: config.redact of logging has lost "card"',
    '4: config.issuer of auth has been set to "acme"',
    '4: config.audience of auth has been set to "shop"',
    '8: config.rules.limit of rate_limit has changed from 5 to 9',
    '1: The standard cors has been removed',
    '9: waiver.until of timeout has changed from "2031-01-01" to "2032-01-01"',
  ]);
});

test('a moved entry is one change', () => {
  const moved = BASE.replace('  - { id: cors }\n', '').replace('\n', '\n  - { id: cors }\n');
  expect(changes(moved)).toEqual(['2: The standard cors has moved']);
});

test("an own standard's definition is compared by key, and its code by line", () => {
  const read = (header: string, last: string) =>
    parse({
      'transformations.yaml': 'standards: [./tenant]',
      'tenant/standard.yaml': `id: tenant\nconfig: { header: { type: string, default: ${header} } }`,
      'tenant/middleware.ts': `export default () => 1;\n${last}`,
    }).specs!;
  const found = changeFindings(specData(read('X-A', '')), read('X-B', '// new'), 'then', '');
  expect(found.map(({ location, message }) => [location!.file, location!.line, message])).toEqual([
    [
      'specs/tenant/standard.yaml',
      2,
      'config.header.default in the definition of tenant has changed from "X-A" to "X-B" since then.',
    ],
    ['specs/tenant/middleware.ts', 2, 'This file has changed since then.'],
  ]);
});
