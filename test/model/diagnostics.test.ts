import { describe, expect, it } from 'vitest';
import { buildModel } from '../../src/model/index.js';
import { parseSpecs } from '../../src/spec/index.js';

const STANDARDS = 'transformations: [{ id: auth }, { id: validation }, { id: metrics }]';

/** `‸` marks where the diagnostic must point. */
function diagnose(file: string, marked: string) {
  const files = new Map([
    ['transformations.yaml', STANDARDS],
    [file, marked.replace('‸', '')],
  ]);
  const read = parseSpecs(files);
  expect(read.diagnostics).toEqual([]);
  const before = marked.slice(0, marked.indexOf('‸')).split('\n');
  const location = {
    file: `specs/${file}`,
    line: before.length,
    column: before.at(-1)!.length + 1,
  };
  return { found: buildModel(read.specs!).diagnostics, location };
}

function cases(file: string, rows: [code: string, spec: string, says: string][]) {
  it.each(rows)('%s: %s', (code, spec, says) => {
    const { found, location } = diagnose(file, spec);
    expect(found).toMatchObject([{ code, location }]);
    expect(`${found[0]!.message} ${found[0]!.remedy}`).toContain(says);
  });
}

const fields = (text: string) => `resources: { Crate: { fields: { ${text} } } }`;
const operation = (text: string) =>
  `resources: { Crate: { roles: [owner] } }\noperations: { ${text} }`;

describe('api.yaml', () => {
  cases('api.yaml', [
    [
      'name/clash',
      'resources:\n  Crate: {}\n  ‸CrateInput: {}',
      'both the resource CrateInput and the input of Crate (line 2)',
    ],
    ['name/clash', 'resources: { A: { path: /x }, ‸B: { path: /x } }', '"POST /api/v1/x"'],
    ['name/clash', fields('size: {}, ‸Size: {}'), 'the field Size and the field size'],
    ['name/clash', operation('‸create-crate: { route: POST /x }'), 'createCrate'],
    ['name/clash', 'accounts: {}\nresources: { ‸User: {} }', 'a type of accounts'],
    ['name/clash', 'resources: { User: { ‸roles: [owner] } }', 'user_id twice'],
    [
      'name/clash',
      'resources: { User: {}, Team: { parent: User, ‸roles: [owner] } }',
      'Rename the resource User',
    ],
    [
      'name/reserved',
      'service: { prefix: / }\nresources: { ‸Metric: {} }',
      'serves /metrics itself',
    ],
    [
      'field/invalid-default',
      fields("at: { type: string, format: date-time, default: ‸'2020-01-01 10:00:00Z' }"),
      'date-time',
    ],
    [
      'field/misplaced-keyword',
      fields('pins: { type: array, items: { ‸writeOnly: true } }'),
      'Move it up',
    ],
    [
      'field/invalid-schema',
      fields('a: { properties: { b: { ‸readOnly: true } }, required: [b] }'),
      'field of its own',
    ],
    ['name/invalid', 'resources: { ‸../../Up: { path: /up } }', 'starting with a letter'],
    ['name/invalid', operation('‸../up: { route: POST /x }'), 'id of an operation'],
    ['name/invalid', 'jobs: { ‸../up: {} }', 'id of a job'],
    ['name/invalid', fields('‸a.b: {}'), 'stored field'],
    ['name/reserved', fields('‸id: {}'), 'Each row has id'],
    ['name/reserved', fields('‸page: { type: integer, filter: true }'), 'Lists take page'],
    ['name/reserved', 'service: { prefix: / }\nresources: { ‸Doc: {} }', 'serves /docs itself'],
    ['name/unknown', 'resources: { Crate: {}, Item: { parent: ‸Crat } }', 'Did you mean "Crate"?'],
    ['name/unknown', fields('next: { references: ‸Crat }'), 'Did you mean "Crate"?'],
    [
      'name/unknown',
      operation('x: { route: "POST /{crate_id}", within: Crate, access: [‸ownr] }'),
      'Did you mean "owner"?',
    ],
    [
      'name/unknown',
      operation('x: { route: POST /x, errors: [‸resource/conflicts] }'),
      '"resource/conflict"',
    ],
    ['name/unknown', operation('x: { route: POST /x, output: ‸Crates }'), 'Did you mean "Crate"?'],
    ['resource/parent-cycle', 'resources: { A: { parent: B }, B: { parent: ‸A } }', 'A → B → A'],
    ['field/invalid-schema', fields('a: { type: string, pattern: ‸"(" }'), 'Unterminated group'],
    [
      'field/invalid-schema',
      fields('a: { type: string, minLength: ‸3, maxLength: 2 }'),
      'No value fits',
    ],
    ['field/invalid-schema', fields('a: { type: string, ‸readOnly: true }'), 'Give it a default'],
    [
      'field/invalid-schema',
      operation('x: { route: GET /x, query: { ‸a: { type: object } } }'),
      'in a URL',
    ],
    ['field/invalid-default', fields('a: { enum: [x], default: ‸y }'), 'allowed values'],
    [
      'field/invalid-default',
      fields('a: { properties: { b: { type: integer, default: ‸x } } }'),
      'must be integer',
    ],
    [
      'field/inexact-default',
      fields('a: { type: number, multipleOf: 0.1, default: ‸0.30000000000000004 }'),
      'multiple of 0.1',
    ],
    ['field/misplaced-keyword', fields('a: { type: array, ‸sort: true }'), 'a list'],
    [
      'field/misplaced-keyword',
      fields('a: { type: string, writeOnly: true, ‸filter: true }'),
      'would reveal',
    ],
    [
      'field/unknown-format',
      fields('a: { type: string, format: ‸datetime }'),
      'Did you mean "date-time"?',
    ],
    ['route/invalid', 'resources: { Crate: { path: ‸/a/../b } }', '".."'],
    ['route/invalid', operation('x: { route: ‸POST /x, within: Crate }'), '{crate_id}'],
    ['route/invalid', operation('x: { route: GET /x, ‸body: { a: {} } }'), 'no body'],
    [
      'route/invalid',
      operation('x: { route: POST /x, output: Crate, status: ‸204 }'),
      'cannot carry',
    ],
    [
      'access/invalid',
      'resources: { Crate: { roles: [owner], access: { create: [‸owner] } } }',
      'scope:owner',
    ],
    ['access/invalid', operation('x: { route: POST /x, access: ‸creator }'), 'no row'],
  ]);
});

describe('effects.yaml', () => {
  const variants = (text: string) => `error_types: [{ id: AuthError, variants: [${text}] }]`;
  const setting = (text: string) => `environment_types: [{ id: S, fields: [${text}] }]`;
  cases('effects.yaml', [
    [
      'name/clash',
      variants('{ name: A, code: a/b }, { name: ‸B, code: a/b }'),
      'AuthError.B and AuthError.A',
    ],
    ['error/built-in', variants('{ name: ‸InvalidToken, http_status: 400 }'), 'status 401'],
    [
      'error/unknown-placeholder',
      variants('{ name: A, payload: { name: String }, message: ‸"{nam}" }'),
      'Did you mean "name"?',
    ],
    ['field/invalid-default', setting('{ name: a, type: Int, default: ‸1.5 }'), 'type Int'],
    ['name/clash', setting('{ name: a, type: Int }, { name: ‸A, type: Bool }'), 'S.A and S.a'],
  ]);
});

describe('transformations.yaml', () => {
  cases('transformations.yaml', [
    [
      'standard/unsafe-order',
      'transformations: [{ id: auth }, { id: cache }]\ncomposition_order: { F_api: [‸cache, auth] }',
      'List auth before cache',
    ],
    [
      'standard/no-match',
      'transformations: [{ id: cache, applies_to: { include: [‸list_*] } }]',
      'another service',
    ],
    [
      'standard/no-effect',
      'transformations: [{ id: request_id, enabled: ‸false }]',
      'always applies',
    ],
  ]);
});
