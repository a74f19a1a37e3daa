import { describe, expect, test } from 'vitest';
import { generateService } from '../../src/generate/index.js';
import { strictPattern } from '../../src/model/openapi/schemas/patterns.js';
import { modelOf, OK } from '../support/openapi/support.js';

const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const json = (schema: object) => ({ content: { 'application/json': { schema } } });
const get = (operation: object = {}) => ({ get: { responses: OK, ...operation } });
const codesOf = (document: object) => modelOf(document).diagnostics.map(({ code }) => code);

describe('what cannot be supported is reported', () => {
  const text = { type: 'string' };
  const twin = { properties: { kind: { enum: ['a', 'b'] } } };
  test.each([
    [{ type: 'strng' }, 'openapi/invalid'],
    [{ properties: { a: { required: true } } }, 'openapi/ignored'],
    [{ type: 'string', pattern: '(?i)a' }, 'openapi/unchecked'],
    [{ type: 'integer', default: 'ten' }, 'openapi/ignored'],
    [{ allOf: [ref('Text')], default: 1 }, 'openapi/ignored'],
    [{ ...ref('Text'), maxLength: 3 }, 'openapi/ignored'],
    [{ $dynamicRef: '#a' }, 'openapi/unchecked'],
    [{ oneOf: [ref('It'), text] }, 'openapi/ignored'],
    [{ oneOf: [twin, twin], discriminator: { propertyName: 'kind' } }, 'openapi/unchecked'],
    [{ discriminator: { propertyName: 'kind', mapping: { a: 'Gone' } } }, 'openapi/ignored'],
    [
      { oneOf: [{ properties: { a: { writeOnly: true } } }, { properties: { a: text } }] },
      'openapi/assumed',
    ],
  ])('the schema %j', (It, code) => {
    expect(codesOf({ components: { schemas: { It, Text: text } } })).toEqual([code]);
  });

  const inPath = (name: string) => get({ parameters: [{ name, in: 'path', required: true }] });
  test.each([
    [{ '/health': get() }, 'openapi/not-served'],
    [{ '/Docs/': get() }, 'openapi/not-served'],
    [{ '/a?b=c': get() }, 'openapi/not-served'],
    [{ '/a#again': get(), '/a': get() }, 'openapi/not-served'],
    [{ '/a': get({ callbacks: { done: {} } }) }, 'openapi/not-served'],
    [{ '/a/{x}': inPath('x'), '/a/{y}': inPath('y') }, 'name/clash'],
    [{ '/{a}{b}': get() }, 'route/invalid'],
    [{ '/a/{x}': get() }, 'openapi/assumed'],
    [{ '/a': inPath('x') }, 'openapi/ignored'],
    [
      { '/a': get({ parameters: [{ name: 'a', in: 'header', style: 'matrix' }] }) },
      'openapi/assumed',
    ],
    [{ '/a': get({ responses: { 404: {} } }) }, 'openapi/assumed'],
    [{ '/a': get({ responses: { default: {} } }) }, 'openapi/assumed'],
    [{ '/a': get({ responses: { ...OK, 402: {} } }) }, 'openapi/error-response'],
    [{ '/a': get({ responses: { ...OK, 404: json({}) } }) }, 'openapi/error-response'],
    [
      { '/a': get({ requestBody: { content: { 'text/xml': { schema: twin } } } }) },
      'openapi/unchecked',
    ],
  ])('the paths %j', (paths, code) => {
    expect(codesOf({ paths })).toEqual([code]);
  });

  test('a warning that applies in many places is reported once', () => {
    const schemas = { A: { format: 'odd' }, B: { format: 'odd' }, C: { format: 'odd' } };
    const { diagnostics } = modelOf({ components: { schemas } });
    expect(diagnostics.map(({ message }) => message)).toEqual([
      expect.stringMatching(/in 2 more places\.$/),
    ]);
  });
});

test.each([
  ['^[\\w-.]+\\_\\-$', 'a-.b_-', 'a b_-'],
  ['\\A{a}]\\z', '{a}]', '{a}]!'],
  ['^[a\\-z\\@]{2}\\p{L}\\ $', '-@é ', 'bbé '],
])('the pattern %s keeps its meaning under the u flag', (pattern, fits, misfits) => {
  const strict = new RegExp(strictPattern(pattern)!, 'u');
  expect([strict.test(fits), strict.test(misfits)]).toEqual([true, false]);
});

test.each([
  [undefined, ''],
  [[{ url: 'https://example.invalid' }, { url: '/second' }], ''],
  [[{ url: 'http://example.invalid:8080/a/b/?c' }], '/a/b'],
  [[{ url: './v1' }], '/v1'],
  [[{ url: '{origin}/v{n}', variables: { n: { default: 2 } } }], '/v2'],
])('the servers %j give the prefix %j', (servers, prefix) => {
  expect(modelOf({ servers }).service.prefix).toBe(prefix);
});

test('an id stays as written, unless it cannot name a function and a file of its own', () => {
  const ids = ['pets/list', 'Pets.List', undefined, 'get_c', '../..', 'x'.repeat(200), '2fa'];
  const paths = Object.fromEntries(
    ids.map((operationId, at) => [`/${'abcdefg'[at]}`, get({ operationId })]),
  );
  const { service, diagnostics } = modelOf({ paths });
  expect(service.operations.map(({ id }) => id)).toEqual([
    'pets/list',
    'get_b',
    expect.stringMatching(/^get_c_\w{8}$/),
    'get_c',
    'get_e',
    'get_f',
    '2fa',
  ]);
  expect(diagnostics.map(({ code }) => code)).toEqual(Array(3).fill('openapi/renamed'));
});

test('a schema gets a second name only where the two directions differ', () => {
  const secret = { properties: { pin: { writeOnly: true } } };
  const schemas = { user: secret, UserInput: {}, Login: secret, 名前: {}, Plain: {} };
  const all = (...names: string[]) => json({ anyOf: names.map(ref) });
  const post = {
    requestBody: all('user', 'Login', 'Plain'),
    responses: { 200: all('user', 'Plain') },
  };
  const { service } = modelOf({ paths: { '/a': { post } }, components: { schemas } });
  expect(Object.keys(service.schemas)).toEqual([
    'User',
    'UserInput2',
    'UserInput',
    'Login',
    'Schema',
    'Plain',
  ]);
  expect(service.schemas.Login).toEqual(secret);
});

describe('security', () => {
  const securitySchemes = {
    user: { type: 'http', scheme: 'Bearer' },
    staff: { type: 'http', scheme: 'bearer' },
    key: { type: 'apiKey', in: 'header', name: 'X-Key' },
    inQuery: { type: 'apiKey', in: 'query', name: 'X-Key' },
  };
  const CLOSED = { roles: [], scopes: [] };
  const accessOf = (rules: unknown[], auth = '{ id: auth }', root?: unknown) => {
    const paths = Object.fromEntries(rules.map((security, at) => [`/${at}`, get({ security })]));
    const transformations = { 'transformations.yaml': `transformations: [${auth}]` };
    const { service } = modelOf(
      { security: root, paths, components: { securitySchemes } },
      transformations,
    );
    return service.operations.map(({ access }) => access);
  };

  test('denies by default, and the operation overrules the document', () => {
    expect(accessOf([undefined, []])).toEqual(['authenticated', 'public']);
    expect(accessOf([undefined, []], undefined, [{ user: ['a'] }])).toEqual([
      { roles: [], scopes: [['a']] },
      'public',
    ]);
  });

  test('allows nobody by a requirement that auth cannot check', () => {
    const rules = [[{ key: [] }], [{ user: [], key: [] }], [{ key: [] }, { user: [] }]];
    expect(accessOf(rules)).toEqual([CLOSED, CLOSED, 'authenticated']);
    const keys = '{ id: auth, config: { type: apikey, header: x-key } }';
    expect(accessOf([[{ key: [] }], [{ inQuery: [] }]], keys)).toEqual(['authenticated', CLOSED]);
  });

  test('stays closed with auth off, or with the operation excluded from it', () => {
    expect(accessOf([[{ user: [] }], undefined], '')).toEqual([CLOSED, 'public']);
    const excluding = "{ id: auth, applies_to: { exclude: ['*'] } }";
    expect(accessOf([[{ user: [] }], undefined], excluding)).toEqual(['authenticated', 'public']);
  });

  test("does not let one scheme's token pass for another's", () => {
    expect(accessOf([[{ staff: [] }], [{ user: [] }, { staff: [] }]])).toEqual([
      { roles: [], scopes: [['staff']] },
      'authenticated',
    ]);
  });
});

test('a service gets the code and the packages of the media types that it uses, and no more', () => {
  const extrasOf = (mediaType: string) => {
    const requestBody = { content: { [mediaType]: {} } };
    const { service } = modelOf({ paths: { '/a': { post: { requestBody, responses: OK } } } });
    const { generated } = generateService(service, { standardized: true });
    const { dependencies } = JSON.parse(generated.get('gen/typescript/package.json')!);
    return [
      [...generated.keys()].some((file) => file.includes('/media/')),
      'busboy' in dependencies,
    ];
  };
  expect(extrasOf('application/json')).toEqual([false, false]);
  expect(extrasOf('text/plain')).toEqual([true, false]);
  expect(extrasOf('multipart/form-data')).toEqual([true, true]);
});
