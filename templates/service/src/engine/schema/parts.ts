import type { Schema, Schemas } from './schema.js';

export type Part = Schema | boolean | undefined;

/** The schemas that a value of `parts` must match, and with `withBranches` those it may match. */
export function flatten(parts: readonly Part[], schemas: Schemas, withBranches: boolean): Schema[] {
  const found = new Set(parts);
  for (const part of found) {
    if (typeof part !== 'object') continue;
    for (const other of conjoined(part, schemas)) found.add(other);
    if (!withBranches) continue;
    const { anyOf = [], oneOf = [], dependentSchemas = {} } = part;
    const branches = [...anyOf, ...oneOf, part.then, part.else, ...Object.values(dependentSchemas)];
    for (const branch of branches) found.add(branch);
  }
  return [...found].filter((part) => typeof part === 'object');
}

/** Whether every branch of `part` that allows `type` also describes its members. */
export function describes(part: Part, type: 'object' | 'array', schemas: Schemas): boolean {
  if (typeof part !== 'object') return part === false;
  const types = typesOf(part);
  const members = type === 'array' ? part.items : (part.properties ?? part.additionalProperties);
  if (members !== undefined || (types.length > 0 && !types.includes(type))) return true;
  const does = (other: Part): boolean => describes(other, type, schemas);
  return (
    conjoined(part, schemas).some(does) || !!(part.anyOf?.every(does) || part.oneOf?.every(does))
  );
}

function conjoined({ $ref, allOf = [] }: Schema, schemas: Schemas): Part[] {
  return $ref === undefined ? [...allOf] : [schemas[$ref], ...allOf];
}

/** The schemas for properties that a schema admits without naming them. */
export function unnamedIn(schema: Schema): Part[] {
  const { additionalProperties, unevaluatedProperties, patternProperties = {} } = schema;
  const parts = [additionalProperties, unevaluatedProperties, ...Object.values(patternProperties)];
  return parts.filter(Boolean);
}

export function typesOf(schema: Schema): readonly string[] {
  if (schema.bytes) return ['bytes'];
  if (schema.type !== undefined) return [schema.type].flat();
  const values = schema.enum ?? (schema.const === undefined ? [] : [schema.const]);
  return values.map((value) =>
    value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value,
  );
}
