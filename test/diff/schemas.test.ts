import { Ajv2020 } from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { JsonSchema } from '../../src/json.js';
import { objectOf, ref } from '../../src/model/schema/build.js';
import { echoing, linesOf } from './support.js';

const text: JsonSchema = { type: 'string' };
const whole: JsonSchema = { type: 'integer' };
const tagged = (kind: string, more = {}) => objectOf({ kind: { const: kind }, ...more });

/** Which directions a change breaks. */
function broken(before: JsonSchema, after: JsonSchema): string {
  const lines = linesOf(echoing(before), echoing(after));
  if (lines.length === 0) return 'unchanged';
  const sides = ['Input', 'Output'].filter((side) =>
    lines.some((line) => line.startsWith(`! ${side}`)),
  );
  return sides.join(' and ').toLowerCase() || 'neither';
}

test.each<[string, JsonSchema, JsonSchema, forwards: string, backwards: string]>([
  ['a required field', objectOf({}), objectOf({ a: text }), 'input', 'input and output'],
  ['an optional field', objectOf({}), objectOf({ a: text }, []), 'neither', 'input and output'],
  [
    'a field with a default',
    objectOf({}),
    objectOf({ a: { default: 1 } }),
    'neither',
    'input and output',
  ],
  ['a read-only field', objectOf({}), objectOf({ a: { readOnly: true } }), 'neither', 'output'],
  ['now required', objectOf({ a: text }, []), objectOf({ a: text }), 'input', 'output'],
  ['nullable', text, { type: ['string', 'null'] }, 'output', 'input'],
  ['another type', text, whole, 'input and output', 'input and output'],
  ['fractions', whole, { type: 'number' }, 'output', 'input'],
  ['any type', text, {}, 'output', 'input'],
  ['an enum value', { enum: ['a'] }, { enum: ['a', 'b'] }, 'output', 'input'],
  ['an enum', text, { enum: ['a'] }, 'input', 'output'],
  ['a shorter text', { ...text, maxLength: 9 }, { ...text, maxLength: 5 }, 'input', 'neither'],
  ['a minimum', whole, { ...whole, minimum: 0 }, 'input', 'neither'],
  ['a pattern', text, { ...text, pattern: '^a' }, 'input', 'neither'],
  ['a format', text, { ...text, format: 'date' }, 'input', 'output'],
  ['items', { items: text }, { items: { type: ['string', 'null'] } }, 'output', 'input'],
  [
    'a closed map',
    { type: 'object', additionalProperties: text },
    objectOf({}),
    'input and output',
    'neither',
  ],
  [
    'another default',
    objectOf({ a: { default: 1 } }),
    objectOf({ a: { default: 2 } }),
    'input',
    'input',
  ],
  [
    'a member of a union',
    { oneOf: [tagged('a')] },
    { oneOf: [tagged('b'), tagged('a')] },
    'output',
    'input',
  ],
  [
    'a keyword that is not read',
    text,
    { ...text, not: { const: 'a' } },
    'input and output',
    'input and output',
  ],
])('%s', (_, before, after, forwards, backwards) => {
  expect([broken(before, after), broken(after, before)]).toEqual([forwards, backwards]);
});

test.each<[string, JsonSchema, JsonSchema]>([
  [
    'prose',
    { ...text, not: { const: 'a' } },
    { ...text, title: 'T', not: { title: 'U', const: 'a' } },
  ],
  ['null in a union', { type: ['string', 'null'] }, { anyOf: [{ type: 'null' }, text] }],
  ['constants', { enum: ['a', 'b'] }, { oneOf: [{ const: 'b' }, { const: 'a' }] }],
  [
    'order',
    { oneOf: [tagged('a'), tagged('b', { n: whole })] },
    { oneOf: [tagged('b', { n: whole }), tagged('a')] },
  ],
  [
    'allOf',
    { properties: { a: text, b: whole }, required: ['a'] },
    { allOf: [{ properties: { b: whole } }, { properties: { a: text } }, { required: ['a'] }] },
  ],
])('another spelling is no change: %s', (_, before, after) => {
  expect(broken(before, after)).toBe('unchanged');
});

test('a list that takes no more items is breaking', () => {
  expect(broken({ type: 'array' }, { type: 'array', items: false })).toContain('input');
});

test('recursive schemas are compared to the end, and each change is named once', () => {
  const version = (age: JsonSchema, team: string) =>
    echoing(ref(team), {
      [team]: objectOf({ lead: ref('Member'), parts: { items: ref(team) } }),
      Member: { allOf: [ref('Person'), { properties: { team: ref(team) } }] },
      Person: { properties: { age }, anyOf: [ref('Member')] },
    });
  expect(linesOf(version(whole, 'Team'), version(whole, 'Crew'))).toEqual([]);
  expect(linesOf(version(whole, 'Team'), version({ type: ['integer', 'null'] }, 'Team'))).toEqual([
    '! Output Member.age can now be null',
    'Input Member.age can now be null',
  ]);
});

test('unions that multiply do not hang it, and a change in one is still seen', () => {
  const version = (last: string) => ({
    allOf: [...'abcdefghijklmnopqrstuvwx', last].map((name) => ({
      anyOf: [{ required: [name] }, { required: [name + name] }],
    })),
  });
  expect(broken(version('y'), version('y'))).toBe('unchanged');
  expect(broken(version('y'), version('z'))).toBe('input and output');
});

test('whenever a validator newly rejects an input, the change is called breaking', () => {
  const small = fc.integer({ min: 0, max: 2 });
  const optional = { requiredKeys: ['type' as const] };
  const { schema } = fc.letrec<{ schema: any }>((tie) => ({
    schema: fc.oneof(
      { maxDepth: 2 },
      fc.record({ type: fc.constant('string'), minLength: small, maxLength: small }, optional),
      fc.record(
        { type: fc.constantFrom('integer', 'number'), minimum: small, exclusiveMaximum: small },
        optional,
      ),
      fc.record({ enum: fc.subarray(['a', 'bb', 1, 0.5, null], { minLength: 1 }) }),
      fc.record({ type: fc.constant('array'), items: tie('schema'), maxItems: small }, optional),
      fc.record({ anyOf: fc.array(tie('schema'), { minLength: 1, maxLength: 2 }) }),
      fc.record({ allOf: fc.array(tie('schema'), { minLength: 1, maxLength: 2 }) }),
      fc.record({
        type: fc.constant('object'),
        properties: fc.record({ a: tie('schema') }, { requiredKeys: [] }),
        required: fc.subarray(['a']),
        additionalProperties: fc.constant(false),
      }),
    ),
  }));
  const scalars = ['', 'a', 'bb', 'ccc', -1, 0, 0.5, 1, 2, null];
  const values = [
    ...scalars,
    [],
    {},
    ...scalars.flatMap((each) => [[each], [each, each], { a: each }]),
  ];
  const ajv = new Ajv2020({ strict: false, validateSchema: false, code: { optimize: false } });
  const schemas = fc.sample(schema, { seed: 6, numRuns: 50 }).map((each) => {
    const validate = ajv.compile(each);
    return { each, admits: values.map((value) => validate(value)) };
  });
  const narrowings = schemas.flatMap((before) =>
    schemas
      .filter((after) => before.admits.some((passed, index) => passed && !after.admits[index]))
      .map((after) => [before.each, after.each] as const),
  );
  expect(narrowings.length).toBeGreaterThan(1000);
  expect(narrowings.filter((pair) => !broken(...pair).includes('input')).slice(0, 3)).toEqual([]);
  expect(schemas.filter(({ each }) => broken(each, structuredClone(each)) !== 'unchanged')).toEqual(
    [],
  );
});
