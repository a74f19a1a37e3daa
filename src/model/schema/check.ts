import type { Ajv2020, ValidateFunction } from 'ajv/dist/2020.js';
import { formatNames } from 'ajv-formats/dist/formats.js';
import { suggest } from '../../diagnostics/suggest.js';
import type { JsonSchema } from '../../json.js';
import { quoted, type Reporter } from '../reporter.js';
import { createAjv } from './ajv.js';
import { withoutDefault } from './build.js';

const BOUNDS = [
  ['minimum', 'maximum'],
  ['minLength', 'maxLength'],
  ['minItems', 'maxItems'],
  ['minProperties', 'maxProperties'],
] as const;

/** Reports keywords of this one schema that cannot work in the service. False if there are any. */
export function checkKeywords(schema: JsonSchema, where: Reporter): boolean {
  let isValid = true;
  const reject = (at: Reporter, message: string, remedy: string): void => {
    at.report('field/invalid-schema', message, remedy);
    isValid = false;
  };

  if ('$ref' in schema) {
    const remedy = 'Write the schema in place, or share it with a YAML anchor.';
    reject(where.at('$ref').key, 'A field cannot use $ref.', remedy);
  }
  const patterns = Object.keys(schema.patternProperties ?? {}).map(
    (pattern) => [pattern, where.at('patternProperties', pattern).key] as const,
  );
  if (schema.pattern !== undefined) patterns.push([schema.pattern, where.at('pattern')]);
  for (const [pattern, at] of patterns) {
    const error = patternError(pattern);
    if (error)
      reject(at, `${error}.`, 'Write a JavaScript regular expression, as with the u flag.');
  }
  for (const [min, max] of BOUNDS) {
    if (!(Number(schema[min]) > Number(schema[max]))) continue;
    reject(where.at(min), `No value fits: ${min} is above ${max}.`, 'Swap or fix the two.');
  }
  if (schema.format !== 'decimal') checkFormat(schema, where);
  else if (!('x-scale' in schema)) {
    checkFormat(schema, where, 'For an exact number, give it a scale, such as scale: 2.');
  }
  return isValid;
}

export function checkFormat({ format }: JsonSchema, where: Reporter, remedy?: string): void {
  if (format === undefined || (formatNames as string[]).includes(format)) return;
  const message = `The format ${quoted(format)} is not known, so values are not checked against it.`;
  where
    .at('format')
    .report('field/unknown-format', message, remedy ?? suggest(format, formatNames));
}

export function patternError(pattern: string): string | undefined {
  try {
    new RegExp(pattern, 'u');
    return undefined;
  } catch (error) {
    return (error as SyntaxError).message;
  }
}

const MAX_VALIDATORS = 500;

let exactAjv: Ajv2020 | undefined;
const validators = new Map<string, ValidateFunction>();

/** Why `value` does not match `schema`, if it does not. */
export function misfit(value: unknown, schema: JsonSchema): string | undefined {
  // Ajv keeps all that it compiles, which would add up over many projects.
  if (!exactAjv || validators.size >= MAX_VALIDATORS) {
    exactAjv = createAjv();
    validators.clear();
  }
  const ajv = exactAjv;
  // Compiling is slow, and the fields of a large spec repeat a few schemas.
  const key = JSON.stringify(withoutDefault(schema));
  const validate = validators.get(key) ?? ajv.compile(withoutDefault(schema));
  validators.set(key, validate);
  return validate(value) ? undefined : ajv.errorsText(validate.errors, { dataVar: 'it' });
}

/** Whether `value` would match if `multipleOf` allowed for rounding, as in 0.30000000000000004. */
export function nearlyFits(value: unknown, schema: JsonSchema): boolean {
  return createAjv({ rounds: true }).validate(withoutDefault(schema), value);
}
