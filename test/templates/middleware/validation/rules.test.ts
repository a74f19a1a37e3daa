import { Ajv2020 } from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { misfit } from '../../../../src/model/schema/check.js';
import { isMultipleOf } from '../../../../templates/service/src/engine/http/numbers.js';
import { addFormats } from '../../../../templates/service/src/middleware/validation/formats.js';
import {
  limitErrors,
  MAX_ERRORS,
} from '../../../../templates/service/src/middleware/validation/limits.js';
import { Schemas } from '../../../../templates/service/test/support/values/schemas.js';

const options = { allErrors: true, strict: false };

describe('limits on errors', () => {
  const plain = new Ajv2020(options);
  const limited = new Ajv2020(options);
  limitErrors(limited);

  const text = { type: 'string' };
  const LOOPS = [
    { items: text },
    { prefixItems: [true], items: text },
    { unevaluatedItems: text },
    { additionalProperties: false },
    { additionalProperties: text },
    { patternProperties: { '': text } },
    { propertyNames: { maxLength: 0 } },
    { unevaluatedProperties: false },
    { unevaluatedProperties: text },
  ];
  const keyed = (items: unknown[]) => ({ ...items });

  test.each(LOOPS)('%j stops early, with the errors that come first', (schema) => {
    const items = Array(3 * MAX_ERRORS).fill(1);
    const value = /items/i.test(Object.keys(schema).join()) ? items : keyed(items);
    plain.validate(schema, value);
    limited.validate(schema, value);
    expect(limited.errors!.length).toBeLessThanOrEqual(MAX_ERRORS + 1);
    expect(limited.errors!.slice(0, MAX_ERRORS)).toEqual(plain.errors!.slice(0, MAX_ERRORS));
  });

  test('never change whether a value is valid', () => {
    const base = fc.constantFrom<object>(
      ...LOOPS,
      { contains: text },
      { contains: text, minContains: 2, maxContains: 3 },
      { items: { maxLength: 1, pattern: '^a' } },
    );
    const schemas = fc
      .tuple(base, base, base)
      .chain(([a, b, c]) =>
        fc.constantFrom<object>(
          { allOf: [a, b] },
          { anyOf: [a, b], ...c },
          { oneOf: [a, b, c] },
          { not: a, ...b },
          { if: a, then: b, else: c },
        ),
      );
    const runs = fc.array(fc.tuple(fc.constantFrom(1, 'a', 'aaa'), fc.constantFrom(1, 2, 500)), {
      maxLength: 3,
    });
    fc.assert(
      fc.property(schemas, runs, (schema, given) => {
        const items = given.flatMap(([item, count]) => Array(count).fill(item));
        for (const value of [items, keyed(items)]) {
          expect(limited.validate(schema, value)).toBe(plain.validate(schema, value));
        }
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  test('cut a long key in the path of an error', () => {
    limited.validate({ additionalProperties: text }, { ['k/'.repeat(5000)]: 1 });
    expect(limited.errors![0]!.instancePath).toBe(`/${'k~1'.repeat(50)}k`);
  });
});

describe('the service, its tests and the generator agree', () => {
  test('on multipleOf', () => {
    const inTests = new Schemas();
    const steps = fc.tuple(fc.constantFrom(1, 7, 25), fc.constantFrom(-300, -9, -2, 0, 21));
    const counts = fc.integer({ min: -1e11, max: 1e11 });
    fc.assert(
      fc.property(steps, counts, fc.boolean(), ([digits, power], count, fits) => {
        const multipleOf = Number(`${digits}e${power}`);
        const value = Number(`${count * digits}${fits ? '' : '.1'}e${power}`);
        expect([
          isMultipleOf(value, multipleOf),
          !inTests.validationError(value, { multipleOf }),
          !misfit(value, { multipleOf }),
        ]).toEqual([fits, fits, fits]);
      }),
      { seed: 1 },
    );
  });

  const inService = new Ajv2020(options);
  addFormats(inService);
  test.each([
    ['email', 'josé@example.com', true],
    ['email', '用户@例子.广告', true],
    ['email', 'a\u202eb@example.com', false],
    ['date-time', '2031-03-01t10:00:00z', true],
    ['date-time', '2031-03-01 10:00:00Z', false],
    ['url', 'https://user:p@ss@example.com:8080/a@b?c', true],
    ['url', 'https://example.com/a b', false],
  ])('on the %s %s', (format, value, fits) => {
    const results = [inService.validate({ format }, value), !misfit(value, { format })];
    expect(results).toEqual([fits, fits]);
  });
});
