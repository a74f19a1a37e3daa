// The field keywords that stdgen defines or restricts. The specs' JSON Schemas, the `FieldSpec` and
// `Field` types, and the misplaced-keyword and no-effect diagnostics all derive from this table.
import type { Json } from '../json.js';
import { flag, mapOf, text, type Schema } from './schemas/parts.js';

/** The section of a spec that declares a field. `job` and `error` are their payloads. */
export type FieldSection =
  'stored' | 'params' | 'query' | 'headers' | 'body' | 'output' | 'job' | 'error';

/** Kinds of field that a keyword can rule out, as error messages name them. */
export const FIELD_KINDS = {
  transient: 'a field that is not stored',
  account: "an account's field",
  json: 'a list, an object or a value of mixed type',
  nonText: 'a field that is not text',
  nonReference: 'a field without references',
  writeOnly: 'a writeOnly field, whose value it would reveal',
};
export type FieldKind = keyof typeof FIELD_KINDS;

interface FieldKeyword<Value> {
  /** Validates the keyword's value. Editors show its description. */
  schema: Schema;
  /** JSON Schema defines the keyword, so it stays in the field's schema. Others are removed. */
  isJsonSchema?: boolean;
  /** Also allowed in the field's subschemas, such as its properties. */
  nested?: boolean;
  /** On these it is the error `field/misplaced-keyword`. */
  notOn?: FieldKind[];
  /** In these it is the warning `field/no-effect`, with this reason. */
  noEffectIn?: Partial<Record<FieldSection, string>>;
  /** Never set: it only carries the value's type. */
  value?: Value;
}

const keyword = <Value>(entry: FieldKeyword<Value>): FieldKeyword<Value> => entry;

const ALWAYS_SENT = 'a path parameter is always sent';
const SENT_AS_IS = 'what your code returns is sent as it is';

const TABLE = {
  default: keyword<Json>({
    schema: { description: 'The value to use when a request omits the field.' },
    isJsonSchema: true,
    nested: true,
    noEffectIn: { params: ALWAYS_SENT, output: SENT_AS_IS, error: SENT_AS_IS },
  }),
  readOnly: keyword<boolean>({
    schema: flag('Sent in responses, never set by a request.'),
    isJsonSchema: true,
    nested: true,
    noEffectIn: {
      params: ALWAYS_SENT,
      query: 'a request may send any query parameter that is listed',
      headers: 'a request may send any header that is listed',
    },
  }),
  writeOnly: keyword<boolean>({
    schema: flag('Accepted in requests, never sent in a response.'),
    isJsonSchema: true,
    nested: true,
    noEffectIn: { job: 'a job gets its whole payload' },
  }),
  optional: keyword<boolean>({
    schema: flag('May be absent or null.'),
    nested: true,
    noEffectIn: { params: ALWAYS_SENT },
  }),
  unique: keyword<boolean>({
    schema: flag('No two rows may have the same value.'),
    notOn: ['transient', 'json'],
  }),
  filter: keyword<boolean>({
    schema: flag('Lists accept this field as a query parameter.'),
    notOn: ['transient', 'account', 'json', 'writeOnly'],
  }),
  sort: keyword<boolean>({
    schema: flag('Lists can be sorted by this field.'),
    notOn: ['transient', 'account', 'json', 'writeOnly'],
  }),
  references: keyword<string>({
    schema: text('The resource whose id, or list of ids, this field holds. User for an account.'),
    notOn: ['transient', 'account', 'nonText'],
  }),
  on_delete: keyword<'restrict' | 'set_null' | 'cascade'>({
    schema: {
      enum: ['restrict', 'set_null', 'cascade'],
      description: 'What deleting the row that this field refers to does to this one.',
    },
    notOn: ['transient', 'nonReference'],
  }),
  as: keyword<string>({
    schema: text("A reference's name for ?include=. By default the field's, less _id."),
    notOn: ['transient', 'nonReference', 'writeOnly'],
  }),
  ignore_case: keyword<boolean>({
    schema: flag('unique, filters and sorting ignore letter case. The value is kept as typed.'),
    notOn: ['transient', 'nonText'],
  }),
  scale: keyword<number>({
    schema: {
      type: 'integer',
      minimum: 0,
      maximum: 12,
      description: 'With format: decimal, the number of places of an exact number that is text.',
    },
    nested: true,
  }),
  renamed_from: keyword<string>({
    schema: text('The previous name, so that the migration keeps the stored values.'),
    notOn: ['transient'],
  }),
  renamed_values: keyword<Record<string, string | number | boolean>>({
    schema: mapOf(
      { type: ['string', 'number', 'boolean'] },
      'Maps old enum values to new ones, so that the migration keeps the rows.',
    ),
    notOn: ['transient'],
  }),
};

export type KeywordValues = {
  [Name in keyof typeof TABLE]: Required<(typeof TABLE)[Name]>['value'];
};

export const FIELD_KEYWORDS = new Map<string, FieldKeyword<unknown>>(Object.entries(TABLE));

export function isFlag(name: string): boolean {
  return FIELD_KEYWORDS.get(name)?.schema.type === 'boolean';
}
