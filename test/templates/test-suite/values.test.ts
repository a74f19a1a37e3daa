import { Ajv2020 } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';
import { formatNames } from 'ajv-formats/dist/formats.js';
import { describe, expect, test } from 'vitest';
import { CannotArrange } from '../../../templates/service/test/support/skip.js';
import { invalidValue } from '../../../templates/service/test/support/values/invalid.js';
import { Schemas } from '../../../templates/service/test/support/values/schemas.js';
import { Values } from '../../../templates/service/test/support/values/values.js';

const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const text = (more: object) => ({ type: 'string', ...more });
const NAMED: any = {
  Tree: {
    type: 'object',
    properties: { name: text({}), parent: ref('Tree'), children: { items: ref('Tree') } },
    required: ['name', 'children'],
  },
};
const ajv = formats.default(new Ajv2020({ strict: false, multipleOfPrecision: 8 }));
const fits = (value: unknown, schema: object) =>
  ajv.validate({ ...schema, components: { schemas: NAMED } }, value);
const schemas = new Schemas(NAMED);

const HARD: any[] = [
  text({ pattern: '^[A-Z]{2}-\\d{3}$' }),
  text({ pattern: '^[a-z]+$', minLength: 40, maxLength: 40 }),
  text({ pattern: '^[a-z0-9]+(?:-[a-z0-9]+)*$', maxLength: 4 }),
  text({ pattern: '^(?=.*[a-z])(?=.*[A-Z])(?=.*\\d)(?=.*[!@#]).{12,}$' }),
  text({ pattern: '^(?!admin)\\p{Lu}\\p{Ll}+$' }),
  text({ pattern: '\\bsku', minLength: 10 }),
  text({ format: 'email', pattern: '@acme\\.test$' }),
  text({ format: 'uri', pattern: '^https://' }),
  text({ pattern: '^(a|b)\\1c$', examples: ['aac'] }),
  text({ maxLength: 0 }),
  { type: 'integer', exclusiveMinimum: 4, exclusiveMaximum: 6 },
  { type: 'integer', maximum: -10, multipleOf: 7 },
  { type: 'integer', minimum: Number.MAX_SAFE_INTEGER - 1, maximum: Number.MAX_SAFE_INTEGER },
  { type: 'number', exclusiveMinimum: 0, exclusiveMaximum: 0.001 },
  { type: 'number', minimum: 19.9, multipleOf: 0.01 },
  { type: 'number', minimum: 2.5, maximum: 2.5 },
  { type: 'array', items: { enum: [1, 2, 3] }, minItems: 3, uniqueItems: true },
  { type: 'array', prefixItems: [{ const: 'x' }, { type: 'boolean' }], items: false, minItems: 2 },
  { type: 'array', items: { type: 'integer' }, contains: { minimum: 100 }, minContains: 2 },
  {
    type: 'object',
    patternProperties: { '^x-': { type: 'integer' } },
    additionalProperties: false,
    minProperties: 2,
  },
  {
    type: 'object',
    properties: { a: {}, b: {} },
    dependentRequired: { a: ['b'] },
    maxProperties: 1,
  },
  {
    type: 'object',
    properties: { secret: { not: {} }, constructor: text({}) },
    required: ['constructor'],
  },
  { allOf: [text({ minLength: 20 }), { maxLength: 21 }], not: { pattern: '^a' } },
  {
    type: 'object',
    properties: { a: text({}), b: text({}) },
    oneOf: [{ required: ['a'] }, { required: ['b'] }],
  },
  {
    type: 'object',
    properties: { kind: { const: 'box' } },
    required: ['kind'],
    if: { properties: { kind: { const: 'box' } } },
    then: { required: ['side'] },
  },
  ref('Tree'),
];

describe.each(['full', 'varied'] as const)('%s values', (style) => {
  test.each(HARD.map((schema) => [JSON.stringify(schema), schema]))('fit %s', (_, schema) => {
    const values = new Values(schemas, style);
    const made = Array.from({ length: 5 }, () => values.valid('it', schema));
    const validate = ajv.compile({ ...schema, components: { schemas: NAMED } });
    expect(made.filter((value) => !validate(value))).toEqual([]);
  });

  test('fit every format', () => {
    for (const format of formatNames) {
      const schema = { type: /^(int\d|float|double)/.test(format) ? 'number' : 'string', format };
      expect(fits(new Values(schemas, style).valid(format, schema), schema), format).toBe(true);
    }
  });
});

test('a seed produces the same values again, and another seed others', () => {
  const made = (seed: number) => new Values(schemas, 'varied', seed).valid('it', ref('Tree'));
  expect(made(7)).toEqual(made(7));
  expect(made(7)).not.toEqual(made(7000));
});

test('unique values are used up to the last, and then there is a reason', () => {
  const values = new Values(schemas);
  const schema = { type: 'integer', minimum: 1, maximum: 12 };
  const taken: unknown[] = [];
  while (taken.length < 12) taken.push(values.valid('Seat.number', schema, taken));
  expect(new Set(taken).size).toBe(12);
  expect(() => values.valid('Seat.number', schema, taken)).toThrow(
    /No further value .* Seat.number/,
  );
});

test('a schema that nothing fits ends in a reason, however it recurses', () => {
  const endless = new Schemas({
    Loop: { type: 'object', properties: { next: ref('Loop') }, required: ['next'] },
  });
  expect(() => new Values(endless).valid('it', ref('Loop'))).toThrow(CannotArrange);
});

test('an invalid value lies just past a bound', () => {
  expect(invalidValue(schemas, text({ maxLength: 3 }))).toBe('xxxx');
  expect(invalidValue(schemas, { type: 'integer', maximum: 5 })).toBe(6);
  expect(invalidValue(schemas, {})).toBe(undefined);
  for (const schema of HARD) expect(fits(invalidValue(schemas, schema), schema)).toBe(false);
});
