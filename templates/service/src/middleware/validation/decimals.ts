import type { ErrorObject, SchemaValidateFunction } from 'ajv';
import type { Ajv2020 } from 'ajv/dist/2020.js';
import { decimalRule, unitsOf } from '../../engine/schema/decimal.js';

type Holds = (value: number | bigint, bound: number | bigint) => boolean;

const BOUNDS: [keyword: string, sign: string, holds: Holds][] = [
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
  const units = unitsOf(text, scale);
  if (places.length > scale || units === undefined) {
    return [{ keyword: 'format', message: decimalRule(scale), params: {} }];
  }
  return BOUNDS.flatMap(([keyword, sign, holds]) => {
    const bound = schema[keyword];
    if (typeof bound !== 'number') return [];
    // A number has fewer digits than a decimal, so both are compared in units where they can be.
    const exact = unitsOf(String(bound), scale);
    if (exact === undefined ? holds(Number(text), bound) : holds(units, exact)) return [];
    return { keyword, message: `must be ${sign} ${bound}`, params: {} };
  });
}
