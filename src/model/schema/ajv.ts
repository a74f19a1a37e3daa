// A service validates a default like any value that is sent, so these rules must match its own.
import { Ajv2020 } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';

const EXACT_DATE_TIME =
  /^(?!0000)\d{4}-\d\d-\d\dT([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{1,9})?(Z|[+-](0\d|1[0-4]):[0-5]\d)$/i;

/** With `rounds`, `multipleOf` is checked to eight decimal places instead of exactly. */
export function createAjv({ rounds = false } = {}): Ajv2020 {
  const ajv = new Ajv2020({
    strict: false,
    validateSchema: false,
    logger: false,
    multipleOfPrecision: 8,
  });
  formats.default(ajv);
  const isDate = ajv.compile({ format: 'date' });
  const asciiEmail = formats.default.get('email') as RegExp;
  ajv
    .addFormat('date-time', (text) => EXACT_DATE_TIME.test(text) && isDate(text.slice(0, 10)))
    .addFormat('email', (text) => asciiEmail.test(text.replace(/[^\p{ASCII}\p{C}\p{Z}]/gu, 'a')));
  if (rounds) return ajv;
  return ajv.removeKeyword('multipleOf').addKeyword({
    keyword: 'multipleOf',
    type: 'number',
    validate: (step: number, value: number) => scaled(value) % scaled(step) === 0n,
    errors: false,
    error: { message: ({ schema }) => `must be multiple of ${String(schema)}` },
  });
}

/** The number as it is written in decimal, times a power of ten that makes any double whole. */
function scaled(value: number): bigint {
  const [, whole, fraction = '', power] = /^(-?\d)\.?(\d*)e(.+)$/.exec(value.toExponential()) ?? [];
  return BigInt(`${whole}${fraction}`.padEnd(341 + Number(power) + Number(value < 0), '0'));
}
