import { isRecord, type JsonSchema } from '../../json.js';
import type { SpecPath } from '../../spec/types.js';

const ONE_SCHEMA = new Set(
  `items additionalProperties unevaluatedItems unevaluatedProperties contains propertyNames not if
  then else contentSchema`.split(/\s+/),
);
const SCHEMA_LIST = new Set(['allOf', 'anyOf', 'oneOf', 'prefixItems']);
const SCHEMA_MAP = new Set(['properties', 'patternProperties', 'dependentSchemas', '$defs']);

type Change = (schema: JsonSchema, path: SpecPath) => JsonSchema;

/** Copies a schema, changing each subschema and then itself. Data such as `default` is left alone. */
export function mapSchema(schema: JsonSchema, change: Change, path: SpecPath = []): JsonSchema {
  const below = (value: unknown, ...steps: SpecPath): unknown =>
    isRecord(value) ? mapSchema(value, change, [...path, ...steps]) : value;
  const entries = Object.entries(schema).map(([keyword, value]): [string, unknown] => {
    if (ONE_SCHEMA.has(keyword)) return [keyword, below(value, keyword)];
    if (SCHEMA_LIST.has(keyword) && Array.isArray(value)) {
      return [keyword, value.map((item, index) => below(item, keyword, index))];
    }
    if (SCHEMA_MAP.has(keyword) && isRecord(value)) {
      const members = Object.entries(value).map(([name, item]) => [
        name,
        below(item, keyword, name),
      ]);
      return [keyword, Object.fromEntries(members)];
    }
    return [keyword, value];
  });
  return change(Object.fromEntries(entries), path);
}
