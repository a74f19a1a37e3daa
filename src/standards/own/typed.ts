import { defined, isRecord, type JsonSchema, type JsonType } from '../../json.js';

/** A variable's text is converted by `type`, so this states the one that a schema only implies. */
export function typed(schema: JsonSchema): JsonSchema {
  // `true` and `false` are schemas too.
  if (!isRecord(schema)) return schema;
  const { items, properties, additionalProperties: others } = schema;
  const implied = schema.type ? [] : [...new Set(typesOf(schema))];
  const isNeeded = implied.some((type) => type !== 'string') && !implied.includes(undefined);
  return defined({
    ...schema,
    type: isNeeded ? (implied as JsonType[]) : schema.type,
    items: isRecord(items) ? typed(items) : items,
    properties:
      properties &&
      Object.fromEntries(Object.entries(properties).map(([key, each]) => [key, typed(each)])),
    additionalProperties: isRecord(others) ? typed(others) : others,
  });
}

/** Undefined stands for a choice whose type is not known. */
function typesOf(schema: JsonSchema): (JsonType | undefined)[] {
  if (schema.type) return [schema.type].flat();
  const values = schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
  if (!values) return (schema.anyOf ?? schema.oneOf)?.flatMap(typesOf) ?? [undefined];
  return values.map((value) =>
    typeof value === 'object' ? undefined : (typeof value as JsonType),
  );
}
