import { defined, type Json, type JsonSchema, type JsonType } from '../../json.js';
import { mapSchema } from './walk.js';

const REF_PREFIX = '#/components/schemas/';

export const UUID: JsonSchema = { type: 'string', format: 'uuid' };
export const INSTANT: JsonSchema = { type: 'string', format: 'date-time' };

export function ref(name: string): JsonSchema {
  return { $ref: REF_PREFIX + name };
}

export function refName(reference: string): string {
  return reference.slice(REF_PREFIX.length);
}

/** An object with these properties and no others. */
export function objectOf(
  properties: Record<string, JsonSchema>,
  required = Object.keys(properties),
): JsonSchema {
  return {
    type: 'object',
    properties,
    ...(required.length > 0 && { required }),
    additionalProperties: false,
  };
}

export function pageOf(item: JsonSchema): JsonSchema {
  const count: JsonSchema = { type: 'integer' };
  return objectOf({
    items: { type: 'array', items: item },
    total: count,
    page: count,
    size: count,
    pages: count,
  });
}

export function cursorPageOf(item: JsonSchema): JsonSchema {
  const description = 'The `after` of the next page. Null on the last.';
  return objectOf({
    items: { type: 'array', items: item },
    next: { type: ['string', 'null'], description },
  });
}

export function nullable(schema: JsonSchema): JsonSchema {
  if (['$ref', 'const', 'allOf', 'anyOf', 'oneOf', 'not', 'if'].some((key) => key in schema)) {
    const { description, default: fallback, readOnly, writeOnly, ...rest } = schema;
    return defined({
      anyOf: [rest, { type: 'null' }],
      description,
      default: fallback,
      readOnly,
      writeOnly,
    });
  }
  return {
    ...schema,
    ...(schema.type && { type: [...new Set([schema.type, 'null' as const].flat())] }),
    ...(schema.enum && { enum: [...new Set([...schema.enum, null])] }),
  };
}

export function withoutDefault({ default: _default, ...rest }: JsonSchema): JsonSchema {
  return rest;
}

/** Removes the readOnly or the writeOnly properties, at any depth. */
export function without(schema: JsonSchema, flag: 'readOnly' | 'writeOnly'): JsonSchema {
  return mapSchema(schema, (part) => {
    const properties = Object.entries(part.properties ?? {});
    if (!properties.some(([, property]) => property[flag])) return part;
    // An object that allows other keys would let a dropped property through as one of those.
    const isClosed = part.additionalProperties === false && !part.patternProperties;
    const kept = properties.flatMap(([name, property]): [string, JsonSchema][] => {
      if (!property[flag]) return [[name, property]];
      return isClosed ? [] : [[name, { [flag]: true, not: {} }]];
    });
    const required = part.required?.filter((name) => !part.properties?.[name]?.[flag]);
    return defined({ ...part, properties: Object.fromEntries(kept), required });
  });
}

/** The JSON types that a value may have. Empty if the schema does not say. */
export function typesOf(schema: JsonSchema): JsonType[] {
  if (schema.type) return [schema.type].flat();
  const values = schema.enum ?? (schema.const === undefined ? [] : [schema.const]);
  const types = new Set(values.map(typeOfValue));
  if (types.has('number')) types.delete('integer');
  return [...types];
}

function typeOfValue(value: Json): JsonType {
  if (value === null) return 'null';
  if (Array.isArray(value)) return 'array';
  return Number.isInteger(value) ? 'integer' : (typeof value as JsonType);
}
