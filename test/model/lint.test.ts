import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { domainFiles } from '../../src/generate/domain.js';
import { loadService } from '../../src/pipeline/load.js';
import { standardEntries } from '../../src/report/standards.js';
import { Project, REPO } from '../support/project.js';

const STANDARDS = 'transformations: [{ id: auth }, { id: validation }]';

function load(files: Record<string, string>) {
  const entries = Object.entries({ 'transformations.yaml': STANDARDS, ...files });
  const specs = entries.map(([name, text]) => [`specs/${name}`, text.replace('‸', '')]);
  return loadService(new Project(Object.fromEntries(specs)).dir, 'specs');
}

/** `‸` marks where the one warning must point. Without it, there must be none. */
function cases(
  file: string,
  others: Record<string, string>,
  rows: [spec: string, says?: string][],
) {
  test.each(rows)('%s', (spec, says = '') => {
    const found = load({ ...others, [file]: spec }).diagnostics;
    if (!spec.includes('‸')) return expect(found).toEqual([]);
    const location = { file: `specs/${file}`, column: spec.indexOf('‸') + 1 };
    expect(found).toMatchObject([{ severity: 'warning', location }]);
    expect(`${found[0]!.code} ${found[0]!.message}`).toContain(says);
  });
}

test.each(['specs', 'templates/starter', 'templates/starter/openapi'])(
  '%s has no warning',
  (folder) => {
    const names = fs.readdirSync(path.join(REPO, folder)).filter((name) => name.endsWith('.yaml'));
    const read = (name: string) => [name, fs.readFileSync(path.join(REPO, folder, name), 'utf8')];
    expect(load(Object.fromEntries(names.map(read))).diagnostics).toEqual([]);
  },
);

describe('transformations.yaml', () => {
  const api =
    '{ resources: { Note: {} }, operations: { ping: { route: GET /ping, access: public } } }';
  const own = (entries: string, rest = '') =>
    `{ extends: ./base, transformations: [${entries}], ${rest} }`;
  const order = (lists: string) =>
    own('{ id: logging }, { id: retry }, { id: timeout }', `composition_order: { ${lists} }`);
  cases('transformations.yaml', { 'api.yaml': api, 'base/transformations.yaml': STANDARDS }, [
    [own('{ id: auth, enabled: ‸false }'), 'access/opened This switches off'],
    [own("{ id: auth, applies_to: ‸{ exclude: ['*'] } }"), 'access/opened auth applies to nothing'],
    [own('{ id: auth, applies_to: ‸{ include: [] } }'), 'auth applies to nothing'],
    [own('{ id: auth, applies_to: ‸{ exclude: [de*, ping] } }'), 'anyone may call delete_note.'],
    [own('{ id: auth, applies_to: { exclude: [ping, /webhooks/*] } }')],
    ['transformations: [{ id: validation }, { id: auth, enabled: false }]'],
    [own('{ id: error_handler, ‸applies_to: { exclude: [/a] } }'), 'applies to the whole service'],
    [own('{ id: request_id, ‸applies_to: { include: [ping] } }'), 'applies to the whole service'],
    [own('{ id: secrets, ‸applies_to: { exclude: [ping] } }'), 'applies to the whole service'],
    [own('{ id: request_id, applies_to: { morphisms: all } }')],
    [own("{ id: response_format, applies_to: { exclude: ['*'] } }")],
    [own('{ id: cors, ‸applies_to: { exclude: [/*] } }'), 'cors applies to nothing'],
    [own('{ id: cors, applies_to: { include: all, ‸morphisms: [ping] } }'), 'only include counts'],
    [own('{ id: cors }, { id: ‸cors, enabled: false }'), 'listed already'],
    [own('{ id: cache, applies_to: { include: [ping, ‸create_*] } }'), 'only writes'],
    [own('{ id: idempotency, applies_to: { include: [‸list_*, "*_note"] } }'), 'only reads'],
    [order('F_persist: [‸logging, retry]'), 'cannot place logging'],
    [order('F_api: [logging, ‸retry]'), 'cannot place retry'],
    [order('F_api: [logging, ‸error_handler]'), 'always runs before logging'],
    [order('F_api: [logging, auth, ‸logging]'), 'listed already'],
    [order('F_api: [request_id, auth, cors, logging], F_persist: [timeout, retry]')],
  ]);

  test('auth that is switched off halfway down a chain is found', () => {
    const { diagnostics } = load({
      'org/transformations.yaml': STANDARDS,
      'team/transformations.yaml':
        '{ extends: ../org, transformations: [{ id: auth, enabled: false }] }',
      'transformations.yaml': 'extends: ./team',
    });
    const location = { file: 'specs/team/transformations.yaml' };
    expect(diagnostics).toMatchObject([{ code: 'access/opened', location }]);
  });

  test('the report lists only the exclusions that take effect', () => {
    const ids = ['request_id', 'error_handler', 'response_format', 'secrets'];
    const transformations = ids.map((id) => ({ id, applies_to: { exclude: ['/a'] } }));
    const { service } = load({ 'transformations.yaml': JSON.stringify({ transformations }) });
    const entries = standardEntries(service, { target: 'service', entry: '', middlewareDir: '' });
    expect(entries.map(({ excludes }) => excludes)).toEqual([[], [], ['/a'], []]);
  });
});

describe('api.yaml', () => {
  const field = (text: string) => `resources: { Note: { fields: { a: { ${text} } } } }`;
  const operation = (text: string) => `operations: { act: { route: 'POST /act/{a}', ${text} } }`;
  cases('api.yaml', {}, [
    ['resources: { Note: { access: { create: ‸[] } } }', 'access/closed'],
    [`{ accounts: {}, ${operation('access: [‸scope:support]')} }`, 'admits no account'],
    [operation('access: [scope:support]')],
    [operation('output: { a: { type: string, format: ‸binary } }'), 'JSON text'],
    [operation('params: { a: { ‸default: x } }'), 'always sent'],
    [operation('query: { b: { ‸readOnly: true, optional: true } }'), 'any query parameter'],
    [operation('query: { b: { readOnly: false } }')],
    [operation('output: { b: { properties: { c: { ‸default: false } } } }'), 'sent as it is'],
    ['jobs: { send: { payload: { a: { ‸writeOnly: true } } } }', 'whole payload'],
    ['accounts: { fields: { a: { type: integer, ‸maxLength: 3 } } }', 'this is integer'],
    [field('type: array, ‸maxLength: 3'), 'for the type string, and this is array'],
    [field('type: string, ‸format: int64'), 'for the type number'],
    [field('references: Note, ‸minimum: 1'), 'this is string'],
    [field('type: [integer, string], minimum: 1, maxLength: 3')],
    [field('type: array, items: { enum: [x], ‸maximum: 3 }'), 'this is string'],
    [field('‸then: { const: 1 }'), 'needs "if"'],
    [field('type: array, items: {}, ‸unevaluatedItems: false'), 'items leaves nothing'],
    [field('type: array, items: { ‸default: 1 }'), 'named property'],
    [field('properties: { b: { ‸default: 1 } }, required: [b]'), 'named property'],
    [field('anyOf: [{ properties: { b: { ‸default: 1 } } }]'), 'not in a branch'],
    [field('type: array, items: { allOf: [{ properties: { b: { default: 1 } } }] }')],
    ['resources: { ‸Aux: {} }', 'name/not-portable This resource needs a file named aux.ts'],
    ['resources: { ‸Com_1: {} }', 'com1.ts'],
    ['resources: { Auxiliary: {}, Com10: {} }'],
    ['operations: { ‸CON: { route: GET /a } }', 'con.ts'],
    ['operations: { print: { route: ‸GET /prn/a } }', 'This path needs a file named prn.ts'],
    ['jobs: { ‸nul: {} }', 'nul.ts'],
  ]);

  test.each([
    [2100, { type: 'boolean' }, '2104 columns, so the service cannot start: SQLite allows 2000'],
    [1597, { type: 'boolean' }, 'cannot start on PostgreSQL, which allows 1600'],
    [1596, { type: 'boolean' }, undefined],
    [800, { type: 'string', format: 'date-time' }, '1604 columns'],
    [1100, { type: 'integer' }, 'PostgreSQL rejects a row'],
    [300, { type: 'string' }, undefined],
  ])('%i fields of %j', (length, schema, says) => {
    const fields = Object.fromEntries(Array.from({ length }, (_, n) => [`f${n}`, schema]));
    const { diagnostics } = load({
      'api.yaml': JSON.stringify({ resources: { Note: { fields } } }),
    });
    expect(diagnostics.map(({ message }) => message)).toEqual(
      says ? [expect.stringContaining(says)] : [],
    );
  });
});

describe('effects.yaml', () => {
  const variant = (text: string) =>
    `error_types: [{ id: A, variants: [{ name: X, ${text} }] }, { id: B }]`;
  const setting = (text: string) => `environment_types: [{ id: S, fields: [{ ${text} }] }]`;
  cases('effects.yaml', {}, [
    [variant('payload: B, ‸http_status: 409'), 'is an alias for the errors of B'],
    [variant('payload: { ids: ‸"List[UserId]" }'), 'no type "UserId"'],
    [variant('payload: { a: { ‸default: 1 } }'), 'sent as it is'],
    [setting('name: port, type: Int, ‸default: 8080'), 'reads PORT itself'],
    [setting('name: port, type: Int, default: 3000')],
    [setting('name: jwt_secret, type: String')],
  ]);

  test.each([
    ['List[String]', 'value: string[]'],
    ['list<int>', 'value: number[]'],
    ['Bool[]', 'value: boolean[]'],
    ['[Float]', 'value: number[]'],
    ['Set[List[String]]', 'value: (string[])[]'],
    ['Map[String, List[Int]]', 'value: { [key: string]: number[] }'],
    ['Optional[String]', 'value?: string | null'],
    ['List[Int?]', 'value: (number | null)[]'],
    ['Any', 'value: unknown'],
  ])('the payload %s is %s', (name, type) => {
    const { service, diagnostics } = load({ 'effects.yaml': variant(`payload: "${name}"`) });
    expect(diagnostics).toEqual([]);
    expect(domainFiles(service).get('src/domain/errors.ts')).toContain(`payload: { ${type} };`);
  });
});

describe('OpenAPI', () => {
  const get = (text: string, mark = '') =>
    `{ ${mark}get: { responses: { 204: { description: d } }, ${text} } }`;
  const document = (paths: string, rest = '') =>
    `{ openapi: 3.1.0, info: { title: t, version: v }, paths: { ${paths} }, components: { securitySchemes: { key: { type: http, scheme: bearer } } }, ${rest} }`;
  const guarded = `/a: ${get('security: [{ key: [] }]')}`;
  cases('openapi.yaml', {}, [
    [
      document(`${guarded}, /b: ${get('operationId: login', '‸')}, /c: ${get('')}`),
      'need a caller too: login, get_c.',
    ],
    [document(`${guarded}, /b: ${get('security: []')}`)],
    [document(`${guarded}, /b: ${get('')}`, 'security: [{ key: [] }]')],
    [document(`/a: ${get('security: []')}, /b: ${get('')}`)],
    [document(`/a: ${get('tags: ‸[AUX]')}`), 'This tag needs a file named aux.ts'],
    [document(`/a: ${get('operationId: ‸lpt1')}`), 'lpt1.ts'],
    [document(`‸/con: ${get('')}`), 'This path'],
  ]);
});
