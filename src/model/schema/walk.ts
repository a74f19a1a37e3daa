import { isRecord, ONE_SCHEMA, SCHEMA_LIST, SCHEMA_MAP, type JsonSchema } from '../../json.js';
import type { SpecPath } from '../../spec/types.js';

type Change = (schema: JsonSchema, path: SpecPath) => JsonSchema;
/** `member` is the name or the index under a keyword that has several schemas. */
type ChangeBelow = (schema: JsonSchema, keyword: string, member?: string | number) => JsonSchema;

/** Copies a schema, changing each subschema and then itself. Data such as `default` is left alone. */
export function mapSchema(schema: JsonSchema, change: Change, path: SpecPath = []): JsonSchema {
  const below: ChangeBelow = (part, keyword, member) =>
    mapSchema(part, change, member === undefined ? [...path, keyword] : [...path, keyword, member]);
  return change(mapSubschemas(schema, below), path);
}

/** Copies a schema, changing only its direct subschemas. */
export function mapSubschemas(schema: JsonSchema, change: ChangeBelow): JsonSchema {
  const entries = Object.entries(schema).map(([keyword, value]): [string, unknown] => {
    const below = (part: unknown, member?: string | number): unknown =>
      isRecord(part) ? change(part, keyword, member) : part;
    if (ONE_SCHEMA.has(keyword)) return [keyword, below(value)];
    if (SCHEMA_LIST.has(keyword) && Array.isArray(value)) return [keyword, value.map(below)];
    if (SCHEMA_MAP.has(keyword) && isRecord(value)) {
      const members = Object.entries(value).map(([name, part]) => [name, below(part, name)]);
      return [keyword, Object.fromEntries(members)];
    }
    return [keyword, value];
  });
  return Object.fromEntries(entries);
}

export function subschemasOf(schema: JsonSchema): [keyword: string, schema: JsonSchema][] {
  const found: [string, JsonSchema][] = [];
  mapSubschemas(schema, (part, keyword) => {
    found.push([keyword, part]);
    return part;
  });
  return found;
}

/** The schema and all its subschemas. References are not followed. */
export function everySchemaIn(schema: JsonSchema): JsonSchema[] {
  return [schema, ...subschemasOf(schema).flatMap(([, part]) => everySchemaIn(part))];
}
