import { FIELD_KEYWORDS } from '../field-keywords.js';
import { closed, flag, listOf, mapOf, ref, text, type Schema } from './parts.js';

const TYPES = ['string', 'integer', 'number', 'boolean', 'array', 'object', 'null'];

const count = { type: 'integer', minimum: 0 };
const number = { type: 'number' };
const names = { ...listOf(text()), uniqueItems: true };

/** The JSON Schema 2020-12 keywords that need no entry in field-keywords.ts. */
const keywordsWith = (nested: Schema, nestedList: Schema): Record<string, unknown> => ({
  type: {
    type: ['string', 'array'],
    items: { enum: TYPES },
    minItems: 1,
    uniqueItems: true,
    if: { type: 'string' },
    then: { enum: TYPES },
  },
  enum: { type: 'array', minItems: 1, uniqueItems: true },
  const: true,
  title: text(),
  description: text(),
  examples: { type: 'array' },
  deprecated: flag(),
  $comment: text(),
  $ref: text(),

  minLength: count,
  maxLength: count,
  pattern: text('A regular expression that must match somewhere in the text.'),
  format: text('Such as email, uri, uuid, date or date-time.'),
  contentEncoding: text(),
  contentMediaType: text(),
  contentSchema: nested,

  minimum: number,
  maximum: number,
  exclusiveMinimum: number,
  exclusiveMaximum: number,
  multipleOf: { type: 'number', exclusiveMinimum: 0 },

  items: nested,
  prefixItems: nestedList,
  unevaluatedItems: nested,
  contains: nested,
  minContains: count,
  maxContains: count,
  minItems: count,
  maxItems: count,
  uniqueItems: flag(),

  properties: mapOf(nested),
  patternProperties: mapOf(nested),
  additionalProperties: nested,
  unevaluatedProperties: nested,
  propertyNames: nested,
  required: names,
  dependentRequired: mapOf(names),
  dependentSchemas: mapOf(nested),
  minProperties: count,
  maxProperties: count,

  allOf: nestedList,
  anyOf: nestedList,
  oneOf: nestedList,
  not: nested,
  if: nested,
  then: nested,
  else: nested,
});

/** `below` names the definition of its subschemas. */
function schemasOf(level: 'field' | 'nested', below: string): Schema {
  const allowed = [...FIELD_KEYWORDS].filter(([, keyword]) => level === 'field' || keyword.nested);
  return {
    ...keywordsWith(ref(below), { ...listOf(ref(below)), minItems: 1 }),
    ...Object.fromEntries(allowed.map(([name, { schema }]) => [name, schema])),
  };
}

/** The `$defs` of a spec that declares fields. */
export const fieldDefinitions: Record<string, Schema> = {
  field: closed(schemasOf('field', 'nested')),
  nested: closed(schemasOf('nested', 'nested'), { type: ['object', 'boolean'] }),
};

/** The same for an output, in which the name of a resource may stand for any schema. */
export const outputDefinitions: Record<string, Schema> = {
  outputField: closed(schemasOf('field', 'outputPart'), { type: ['object', 'string'] }),
  outputPart: closed(schemasOf('nested', 'outputPart'), { type: ['object', 'boolean', 'string'] }),
};
