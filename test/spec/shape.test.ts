import fs from 'node:fs';
import { Ajv2020 } from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse as parseYaml, stringify } from 'yaml';
import { editorSchemas } from '../../src/spec/schemas/index.js';
import { violationsOf } from '../../src/spec/shape/validate.js';
import { REPO } from '../support/project.js';
import { brief, parse } from './support.js';

const field = (schema: string) => `resources:\n  Note:\n    fields:\n      a: ${schema}`;
const entry = (text: string) => `transformations:\n  - ${text}`;
const variant = (text: string) => `error_types:\n  - id: E\n    variants:\n      - ${text}`;

test.each([
  ['api', field('{ maxLenght: 3 }'), 'unknown-key', '4:12', 'Did you mean "maxLength"?'],
  ['api', field('{ nullable: true }'), 'unknown-key', '4:12', 'Did you mean "optional"?'],
  ['api', field('{ type: strng }'), 'invalid-value', '4:18', 'Did you mean "string"?'],
  ['api', field('string'), 'wrong-type', '4:10', 'Write { type: string }.'],
  ['api', field('{ type: [string, null] }'), 'invalid-value', '4:27', '"null" in quotes'],
  ['api', field('{ required: true }'), 'wrong-type', '4:22', 'optional: true'],
  ['api', field('{ maxLength: "3" }'), 'wrong-type', '4:23', 'Remove the quotes.'],
  ['api', field('{ maxLength: -1 }'), 'invalid-value', '4:23', '>= 0'],
  ['api', field('{ unique: yes }'), 'wrong-type', '4:20', 'true or false'],
  ['api', field('{ enum: [a, b, a] }'), 'invalid-value', '4:25', 'Remove one.'],
  ['api', field('{ items: { sort: true } }'), 'unknown-key', '4:21', ''],
  ['api', field('{ description: one, another one }'), 'unknown-key', '4:30', 'comma'],
  ['api', 'operations:\n  go: { status: 200 }', 'missing-key', '2:3', 'Add "route".'],
  ['api', 'operations:\n  go: { rout: GET /a }', 'unknown-key', '2:9', 'Did you mean "route"?'],
  ['api', 'resources:\n  A: { access: { read: publik } }', 'invalid-value', '2:24', '"public"'],
  ['api', 'version: 2', 'invalid-value', '1:10', 'upgrade'],
  ['api', '- a', 'wrong-type', '1:1', 'key: value'],
  ['transformations', entry('id: loging'), 'unknown-standard', '2:9', 'Did you mean "logging"?'],
  ['transformations', entry('auth'), 'wrong-type', '2:5', '- id: auth'],
  ['transformations', entry('{ id: auth, config: { isuer: a } }'), 'unknown-key', '2:27', 'issuer'],
  ['transformations', entry('{ id: auth, config: { audience: 1 } }'), 'wrong-type', '2:37', ''],
  ['transformations', entry('{ id: auth, appliesTo: {} }'), 'unknown-key', '2:17', 'applies_to'],
  ['effects', variant('{ name: A, http_status: 200 }'), 'invalid-value', '4:33', '>= 400'],
  ['effects', variant('{ name: A, message: { en: 1 } }'), 'wrong-type', '4:35', 'quotes'],
])('%s.yaml: %j', (name, text, code, position, remedy) => {
  const { diagnostics } = parse({ [`${name}.yaml`]: text });
  expect(brief(diagnostics)).toEqual([`spec/${code} ${name}.yaml:${position}`]);
  expect(diagnostics[0]!.remedy).toContain(remedy);
});

test('descriptive keys of other tools are accepted, and a disabled entry needs only its id', () => {
  const { specs, diagnostics } = parse({
    'transformations.yaml': `version: 1.0
validation: { anything: [1] }
transformations:
  - id: request_id
    kind: natural
    note: n
    description: d
    components: { a: b }
    naturality: { holds: true }
    source_functor: F
    target_functor: G
    applies_to: { functors: [F], morphisms: all }
    config: { style: uuid }
  - { id: audit, enabled: false, config: { sink: s3 } }`,
    'effects.yaml': `effects: []
monad_stack: {}
kleisli_category: {}
error_types:
  - { id: E, description: d, traces_to: [x], variants: [{ name: A, payload: null, traces_to: y }] }`,
    'api.yaml': field('{ type: object, properties: { b: { type: string, optional: true } } }'),
  });
  expect(diagnostics).toEqual([]);
  expect(specs!.transformations.data.transformations![0]!.config).toEqual({});
});

describe('what is malformed is left out', () => {
  test('and what stays keeps its position', () => {
    const { specs, diagnostics } = parse({
      'transformations.yaml': entry(
        'id: teleport\n  - id: quantum\n  - { id: auth, enabld: true }',
      ),
    });
    expect(diagnostics).toHaveLength(3);
    expect(specs!.transformations.data.transformations).toEqual([{ id: 'auth', enabled: true }]);
    const moved = specs!.transformations.locate(['transformations', 0, 'enabled'], 'key');
    expect(moved).toMatchObject({ line: 4, column: 17 });
  });

  test('so that the model only ever sees data that fits the schema', () => {
    const names = ['transformations', 'effects', 'api'] as const;
    const paths = (value: any): string[][] =>
      Object.entries(typeof value === 'object' ? (value ?? {}) : {}).flatMap(([key, inner]) => [
        [key],
        ...paths(inner).map((path) => [key, ...path]),
      ]);
    const damage = fc.array(fc.tuple(fc.nat(), fc.jsonValue({ maxDepth: 2 })), { maxLength: 4 });
    const property = fc.property(fc.constantFrom(...names), damage, (name, edits) => {
      const data = parseYaml(fs.readFileSync(`${REPO}/templates/starter/${name}.yaml`, 'utf8'));
      for (const [pick, value] of edits) {
        const all = paths(data);
        const path = all[pick % all.length]!;
        path.slice(0, -1).reduce((at, key) => at[key], data)[path.at(-1)!] = structuredClone(value);
      }
      const { specs, diagnostics } = parse({ [`${name}.yaml`]: stringify(data) });
      if (specs) expect(violationsOf(name, specs[name]!.data)).toEqual([]);
      else expect(diagnostics).not.toEqual([]);
    });
    fc.assert(property, { seed: 7, numRuns: 150 });
  });
});

test.each(Object.entries(editorSchemas()))(
  'schemas/%s.schema.json is valid and current',
  (name, schema) => {
    const published = JSON.parse(fs.readFileSync(`${REPO}/schemas/${name}.schema.json`, 'utf8'));
    expect(published, 'run: npx tsx scripts/write-schemas.ts').toEqual(schema);
    const ajv = new Ajv2020();
    expect(ajv.validateSchema(published), ajv.errorsText()).toBe(true);
  },
);
