import { Ajv2020, type ValidateFunction } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';
import { formatNames } from 'ajv-formats/dist/formats.js';
import { suggest } from '../../diagnostics/suggest.js';
import type { JsonSchema } from '../../json.js';
import { quoted, type Reporter } from '../reporter.js';
import { withoutDefault } from './build.js';

const REFERENCING = ['$ref', '$dynamicRef', '$defs', '$id', '$anchor', '$dynamicAnchor', '$schema'];
const BOUNDS = [
  ['minimum', 'maximum'],
  ['minLength', 'maxLength'],
  ['minItems', 'maxItems'],
  ['minProperties', 'maxProperties'],
] as const;

/** Reports what would keep this one schema from working in the service. False if anything would. */
export function checkKeywords(schema: JsonSchema, where: Reporter): boolean {
  let sound = true;
  const refuse = (at: Reporter, message: string, remedy: string): void => {
    at.report('field/invalid-schema', message, remedy);
    sound = false;
  };

  for (const keyword of REFERENCING.filter((each) => each in schema)) {
    refuse(
      where.at(keyword).key,
      `A field cannot use ${keyword}.`,
      'Write the schema in place, or share it with a YAML anchor.',
    );
  }
  const patterns = Object.keys(schema.patternProperties ?? {}).map(
    (pattern) => [pattern, where.at('patternProperties', pattern).key] as const,
  );
  if (schema.pattern !== undefined) patterns.push([schema.pattern, where.at('pattern')]);
  for (const [pattern, at] of patterns) {
    const fault = patternFault(pattern);
    if (fault)
      refuse(at, `${fault}.`, 'Write a JavaScript regular expression, as with the u flag.');
  }
  if (schema.enum?.length === 0) {
    refuse(where.at('enum'), 'No value fits an empty enum.', 'List at least one value.');
  }
  for (const [least, most] of BOUNDS) {
    if (!(Number(schema[least]) > Number(schema[most]))) continue;
    refuse(where.at(least), `No value fits: ${least} is above ${most}.`, 'Swap or mend the two.');
  }
  if (schema.format !== undefined && !(formatNames as string[]).includes(schema.format)) {
    where
      .at('format')
      .report(
        'field/unknown-format',
        `The format ${quoted(schema.format)} is not known, so values are not checked against it.`,
        suggest(schema.format, formatNames),
      );
  }
  return sound;
}

export function patternFault(pattern: string): string | undefined {
  try {
    new RegExp(pattern, 'u');
    return undefined;
  } catch (error) {
    return (error as SyntaxError).message;
  }
}

/** The service takes RFC 3339 to the letter, and validates a default like any value that is sent. */
const EXACT_DATE_TIME =
  /^(?!0000)\d{4}-\d\d-\d\dT([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{1,9})?(Z|[+-](0\d|1[0-4]):[0-5]\d)$/;

function createAjv(): Ajv2020 {
  const created = new Ajv2020({
    strict: false,
    validateSchema: false,
    logger: false,
    multipleOfPrecision: 8,
  });
  formats.default(created);
  const isDate = created.compile({ format: 'date' });
  return created.addFormat(
    'date-time',
    (text) => EXACT_DATE_TIME.test(text) && isDate(text.slice(0, 10)),
  );
}

let ajv: Ajv2020 | undefined;
const validators = new Map<string, ValidateFunction>();

/** Why `value` does not fit `schema`, if it does not. */
export function misfit(value: unknown, schema: JsonSchema): string | undefined {
  ajv ??= createAjv();
  // Compiling is dear, and the fields of a large spec repeat a few schemas.
  const key = JSON.stringify(withoutDefault(schema));
  const validate = validators.get(key) ?? ajv.compile(withoutDefault(schema));
  validators.set(key, validate);
  return validate(value) ? undefined : ajv.errorsText(validate.errors, { dataVar: 'it' });
}
