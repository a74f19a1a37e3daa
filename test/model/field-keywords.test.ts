import { expect, test } from 'vitest';
import { buildModel } from '../../src/model/index.js';
import { FIELD_KEYWORDS, type FieldKind } from '../../src/spec/field-keywords.js';
import { KEYWORD_VALUES } from '../spec/keys/cases.js';
import { parse } from '../spec/support.js';

const stored = (a: object) => ({ resources: { Crate: { fields: { a } } } });

/** An api.yaml with one field of each kind. */
const API_WITH: Record<FieldKind, (keywords: object) => object> = {
  transient: (a) => ({ jobs: { pack: { payload: { a } } } }),
  account: (a) => ({ accounts: { fields: { a } } }),
  json: (keywords) => stored({ type: 'array', ...keywords }),
  nonText: (keywords) => stored({ type: 'integer', ...keywords }),
  nonReference: (keywords) => stored({ type: 'string', ...keywords }),
  writeOnly: (keywords) => stored({ type: 'string', writeOnly: true, ...keywords }),
};

const read = (api: object) =>
  parse({
    'transformations.yaml': 'transformations: [{ id: auth }, { id: validation }]',
    'api.yaml': JSON.stringify(api, null, 2),
  });

test.each(
  [...FIELD_KEYWORDS].flatMap(([name, { notOn = [] }]) =>
    notOn.map((kind) => [name, kind] as const),
  ),
)('%s is rejected on a field of the kind %s', (name, kind) => {
  const { specs, diagnostics } = read(API_WITH[kind]({ [name]: KEYWORD_VALUES[name]![1] }));
  expect(diagnostics).toEqual([]);
  const misplaced = buildModel(specs!).diagnostics.filter(
    ({ code }) => code === 'field/misplaced-keyword',
  );
  expect(misplaced.map(({ location }) => location?.source)).toEqual([
    expect.stringContaining(`"${name}":`),
  ]);
});

test('a keyword for whole fields is an unknown key in a nested schema', () => {
  const { diagnostics } = read(stored({ properties: { b: { unique: true, optional: true } } }));
  expect(diagnostics).toMatchObject([
    { code: 'spec/unknown-key', message: expect.stringContaining('"unique"') },
  ]);
});

test("the model has keywords in camel case, and only JSON Schema's own stay in the schema", () => {
  const { specs } = read(
    stored({ type: 'string', writeOnly: true, unique: true, renamed_from: 'b' }),
  );
  const [field] = buildModel(specs!).service.resources[0]!.fields;
  expect(field).toMatchObject({ unique: true, sort: false, writeOnly: true, renamedFrom: 'b' });
  expect(field!.schema).toEqual({ type: 'string', writeOnly: true });
});
