import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { builtInErrors } from '../../src/model/effects/built-in-errors.js';
import { standards } from '../../src/standards/registry.js';
import { REPO } from '../support/project.js';

/** Strings that only happen to be spelled like an id. */
const COINCIDENCES = [
  // The group of the routes of accounts, which are below /auth.
  'model/api/account-operations.ts: auth',
  // A column of a history.
  'model/api/tables.ts: request_id',
  // A top-level key of transformations.yaml that holds only notes.
  'spec/schemas/transformations.ts: validation',
];

function idsIn(source: string): string[] {
  const found = new Set<string>();
  const visit = (node: ts.Node): void => {
    if (ts.isStringLiteralLike(node)) found.add(node.text);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile('file.ts', source, ts.ScriptTarget.Latest));
  return standards.map(({ id }) => id).filter((id) => found.has(id));
}

test('the search finds an id in any kind of quotes, but not in prose or comments', () => {
  const source = `f('auth', "cors", \`cache\`, 'Enable retry.', 'rate_limit/exceeded'); // 'timeout'`;
  expect(idsIn(source)).toEqual(['cors', 'auth', 'cache']);
});

test("no file outside src/standards/ has a standard's id as a string literal", () => {
  const src = path.join(REPO, 'src');
  const uses = fs
    .readdirSync(src, { recursive: true, encoding: 'utf8' })
    .map((file) => file.replaceAll(path.sep, '/'))
    .filter((file) => file.endsWith('.ts') && !file.startsWith('standards/'))
    .flatMap((file) =>
      idsIn(fs.readFileSync(path.join(src, file), 'utf8')).map((id) => `${file}: ${id}`),
    );
  expect(uses.sort()).toEqual(COINCIDENCES);
});

test('the built-in errors keep their released codes, statuses and order', () => {
  expect(builtInErrors.map(({ status, code }) => `${status} ${code}`)).toEqual([
    '400 request/malformed',
    '401 auth/missing_token',
    '401 auth/invalid_token',
    '401 auth/expired_token',
    '401 auth/invalid_credentials',
    '403 auth/forbidden',
    '403 auth/csrf',
    '404 route/not_found',
    '404 resource/not_found',
    '405 route/method_not_allowed',
    '409 resource/conflict',
    '413 request/too_large',
    '415 request/unsupported_media_type',
    '422 validation/failed',
    '429 rate_limit/exceeded',
    '500 internal/error',
    '501 service/not_implemented',
    '503 service/unavailable',
    '504 service/timeout',
  ]);
});

test('descriptors refer only to config keys and standards that exist', () => {
  const ids = standards.map(({ id }) => id);
  const references = standards.flatMap(({ id, config, fixed = [], breaking, inside = {} }) => [
    ...[...fixed, ...Object.keys(breaking?.config ?? {})].map((key) => ({
      name: `${id}.${key}`,
      exists: key.split('.')[0]! in config,
    })),
    ...Object.keys(inside).map((outer) => ({
      name: `${id} inside ${outer}`,
      exists: ids.includes(outer),
    })),
  ]);
  expect(references).toContainEqual({ name: 'cache inside auth', exists: true });
  expect(references.filter(({ exists }) => !exists)).toEqual([]);
});
