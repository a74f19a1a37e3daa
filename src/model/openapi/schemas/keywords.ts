import { distance } from 'fastest-levenshtein';
import { suggest } from '../../../diagnostics/suggest.js';
import { isRecord, ONE_SCHEMA, SCHEMA_LIST, SCHEMA_MAP, type JsonSchema } from '../../../json.js';
import type { SchemaObject } from '../../../spec/openapi/types.js';
import { quoted, type Reporter } from '../../reporter.js';
import { checkFormat } from '../../schema/check.js';
import { strictPattern } from './patterns.js';

type Test = (value: unknown) => boolean;

const isText: Test = (value) => typeof value === 'string';
const isNames: Test = (value) => Array.isArray(value) && value.every(isText);

const FORMS: [keywords: string, form: string, test: Test][] = [
  ['title description format pattern contentMediaType contentEncoding', 'text', isText],
  [
    'deprecated readOnly writeOnly uniqueItems nullable',
    'true or false',
    (value) => typeof value === 'boolean',
  ],
  ['minimum maximum exclusiveMinimum exclusiveMaximum', 'a number', Number.isFinite],
  ['multipleOf', 'a number above 0', (value) => typeof value === 'number' && value > 0],
  [
    'minLength maxLength minItems maxItems minProperties maxProperties minContains maxContains',
    'a whole number',
    (value) => Number.isInteger(value) && Number(value) >= 0,
  ],
  ['required', 'a list of names, beside properties', isNames],
  ['enum', 'a list of values', (value) => Array.isArray(value) && value.length > 0],
  [
    'dependentRequired',
    'a mapping of lists of names',
    (value) => isRecord(value) && Object.values(value).every(isNames),
  ],
  ['const default', 'a value', () => true],
];
const FORM_OF = new Map(
  FORMS.flatMap(([keywords, form, test]) => keywords.split(' ').map((k) => [k, { form, test }])),
);
const KNOWN = [...FORM_OF.keys(), ...ONE_SCHEMA, ...SCHEMA_LIST, ...SCHEMA_MAP, 'type', '$ref'];
const READ_ELSEWHERE = ['discriminator', 'additionalItems', 'definitions', 'example', 'examples'];
const UNSUPPORTED = ['$dynamicRef', '$recursiveRef', 'dependencies'];
const TYPES = ['string', 'number', 'integer', 'boolean', 'array', 'object', 'null'];

/** The keywords of one schema that contain no subschema, converted to JSON Schema 2020-12. */
export function ownKeywords(spec: SchemaObject, where: Reporter): JsonSchema {
  const schema: JsonSchema = {};
  for (const [keyword, value] of Object.entries(withNumericBounds(spec))) {
    const expected = FORM_OF.get(keyword);
    if (value === undefined || (value === null && !expected?.test(value))) continue;
    if (keyword === 'type') Object.assign(schema, typeIn(value, where.at(keyword)));
    else if (!expected) warnAboutUnknown(keyword, where);
    else if (expected.test(value)) schema[keyword] = value;
    else {
      const message = `${keyword} must be ${expected.form}, so this one has no effect.`;
      where.at(keyword).report('openapi/ignored', message, 'Fix it, or remove it.');
    }
  }
  const examples = Array.isArray(spec.examples) ? spec.examples : [spec.example];
  if (examples[0] !== undefined) schema.examples = examples;
  if (schema.pattern !== undefined) {
    schema.pattern = checkedPattern(schema.pattern, where.at('pattern'));
  }
  checkFormat(schema, where, 'Add a pattern, or check it in the operation.');
  return withSafeBounds(schema);
}

export function checkedPattern(pattern: string, where: Reporter): string | undefined {
  const strict = strictPattern(pattern);
  if (strict === undefined) {
    const message = `JavaScript cannot run the pattern ${quoted(pattern)}, so it is not checked.`;
    where.report('openapi/unchecked', message, 'Write it as a JavaScript regular expression.');
  }
  return strict;
}

/** Before 3.1, `exclusiveMinimum: true` changed the meaning of `minimum`. */
function withNumericBounds(spec: SchemaObject): SchemaObject {
  let result = spec;
  for (const [flag, bound] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ] as const) {
    if (spec[flag] === true) result = { ...result, [flag]: spec[bound], [bound]: undefined };
    if (spec[flag] === false) result = { ...result, [flag]: undefined };
  }
  return result;
}

function typeIn(value: unknown, where: Reporter): object {
  if (value === 'file') return { type: 'string', format: 'binary' };
  // Unquoted in YAML, the name of the type null is the value null.
  const types = [...new Set([value].flat().map(String))];
  const unknown = types.find((type) => !TYPES.includes(type));
  if (unknown === undefined && types.length > 0) return { type: types[1] ? types : types[0] };
  const message = `There is no type ${JSON.stringify(unknown ?? value)}.`;
  where.report('openapi/invalid', message, suggest(unknown ?? '', TYPES));
  return {};
}

/** JSON Schema treats unknown keywords as annotations, so only a likely typo gets a warning. */
function warnAboutUnknown(keyword: string, where: Reporter): void {
  if (keyword.startsWith('x-') || KNOWN.includes(keyword) || READ_ELSEWHERE.includes(keyword)) {
    return;
  }
  const { key } = where.at(keyword);
  if (UNSUPPORTED.includes(keyword)) {
    const remedy = 'Use $ref, dependentRequired or dependentSchemas.';
    return key.report('openapi/unchecked', `${keyword} is not supported.`, remedy);
  }
  const isLike = (known: string): boolean =>
    distance(known.toLowerCase(), keyword.toLowerCase()) <= Math.floor(known.length / 4);
  const meant = KNOWN.find(isLike);
  if (!meant) return;
  const message = `"${keyword}" is not a keyword, so it has no effect.`;
  key.report('openapi/ignored', message, `Did you mean "${meant}"?`);
}

/** Limits integers to the range that a JavaScript number represents exactly. */
function withSafeBounds(schema: JsonSchema): JsonSchema {
  const types = [schema.type].flat();
  const isBounded = schema.format === 'int32' || schema.enum || schema.const !== undefined;
  if (!types.includes('integer') || types.includes('number') || isBounded) return schema;
  const { minimum = -Infinity, maximum = Infinity, exclusiveMinimum, exclusiveMaximum } = schema;
  const limit = Number.MAX_SAFE_INTEGER;
  return {
    ...schema,
    ...(!(Number(exclusiveMinimum) >= -limit) && { minimum: Math.max(minimum, -limit) }),
    ...(!(Number(exclusiveMaximum) <= limit) && { maximum: Math.min(maximum, limit) }),
  };
}
