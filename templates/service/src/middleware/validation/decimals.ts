import type { ErrorObject, SchemaValidateFunction } from 'ajv';
import type { Ajv2020 } from 'ajv/dist/2020.js';
import { decimalRule, unitsOf } from '../../engine/schema/decimal.js';

const BOUNDS: [keyword: string, sign: string, holds: (value: number, bound: number) => boolean][] =
  [
    ['minimum', '>=', (value, bound) => value >= bound],
    ['maximum', '<=', (value, bound) => value <= bound],
    ['exclusiveMinimum', '>', (value, bound) => value > bound],
    ['exclusiveMaximum', '<', (value, bound) => value < bound],
  ];

/** `x-scale` marks text as a decimal, to which the bounds of a number then apply. */
export function addDecimals(ajv: Ajv2020): void {
  const validate: SchemaValidateFunction = (scale: number, text: string, schema = {}) => {
    validate.errors = errorsOf(text, scale, schema);
    return validate.errors.length === 0;
  };
  ajv.addKeyword({ keyword: 'x-scale', type: 'string', validate });
}

function errorsOf(
  text: string,
  scale: number,
  schema: Record<string, unknown>,
): Partial<ErrorObject>[] {
  const [, places = ''] = text.split('.');
  if (places.length > scale || unitsOf(text, scale) === undefined) {
    return [{ keyword: 'format', message: decimalRule(scale), params: {} }];
  }
  return BOUNDS.flatMap(([keyword, sign, holds]) => {
    const bound = schema[keyword];
    if (typeof bound !== 'number' || holds(Number(text), bound)) return [];
    return { keyword, message: `must be ${sign} ${bound}`, params: {} };
  });
}
