export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };

export type Mapping = Record<string, unknown>;
export type Container = Mapping | unknown[];

export function isRecord(value: unknown): value is Mapping {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isContainer(value: unknown): value is Container {
  return typeof value === 'object' && value !== null;
}

/** An own property of an object or array. Inherited ones, such as `constructor`, are undefined. */
export function entryOf(container: unknown, key: string | number): unknown {
  const has = isContainer(container) && Object.hasOwn(container, key);
  return has ? (container as Mapping)[key] : undefined;
}

/** The keys of a JSON Pointer such as `/paths/~1pets`. */
export function parsePointer(pointer: string): string[] {
  const steps = pointer.split('/').slice(1);
  return steps.map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** A copy without the keywords that are `undefined`. */
export function defined(schema: JsonSchema): JsonSchema {
  return Object.fromEntries(Object.entries(schema).filter(([, value]) => value !== undefined));
}

export type JsonType = 'string' | 'number' | 'integer' | 'boolean' | 'array' | 'object' | 'null';

/** JSON Schema 2020-12. Only the keywords that the tool reads are spelled out. */
export interface JsonSchema {
  $ref?: string;
  type?: JsonType | JsonType[];
  enum?: Json[];
  const?: Json;
  default?: Json;
  format?: string;
  pattern?: string;
  title?: string;
  description?: string;
  deprecated?: boolean;
  readOnly?: boolean;
  writeOnly?: boolean;
  minimum?: number;
  maximum?: number;
  minLength?: number;
  maxLength?: number;
  minItems?: number;
  maxItems?: number;
  items?: JsonSchema | boolean;
  prefixItems?: JsonSchema[];
  properties?: Record<string, JsonSchema>;
  required?: string[];
  additionalProperties?: JsonSchema | boolean;
  allOf?: JsonSchema[];
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  [keyword: string]: unknown;
}

/** The keywords whose value is one subschema, a list of them or a map of them. */
export const ONE_SCHEMA = new Set(
  `items additionalProperties unevaluatedItems unevaluatedProperties contains propertyNames not if
  then else contentSchema`.split(/\s+/),
);
export const SCHEMA_LIST = new Set(['allOf', 'anyOf', 'oneOf', 'prefixItems']);
export const SCHEMA_MAP = new Set(['properties', 'patternProperties', 'dependentSchemas', '$defs']);

/** A `JSON.stringify` replacer that sorts keys. Migration checksums depend on its output. */
export function withSortedKeys(_key: string, value: unknown): unknown {
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
