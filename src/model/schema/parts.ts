import { isRecord, type JsonSchema } from '../../json.js';

export type Resolve = (reference: string) => unknown;

export const UNIONS = ['anyOf', 'oneOf'] as const;

/** The schemas that a value must match (via `$ref` and `allOf`), plus the branches of `lists`. */
export function partsOf(
  schema: unknown,
  resolve: Resolve,
  lists: readonly string[] = [],
): JsonSchema[] {
  const parts = new Set([schema]);
  for (const part of parts) {
    if (!isRecord(part)) continue;
    if (typeof part.$ref === 'string') parts.add(resolve(part.$ref));
    for (const list of ['allOf', ...lists].map((keyword) => part[keyword])) {
      if (Array.isArray(list)) for (const member of list) parts.add(member);
    }
  }
  return [...parts].filter(isRecord);
}

/** Each declaration of a property among `parts`. */
export function propertiesOf(parts: readonly JsonSchema[]): [name: string, schema: JsonSchema][] {
  return parts.flatMap(({ properties = {} }) => Object.entries(properties));
}

/** The types that `parts` state or imply. */
export function typesAmong(parts: readonly JsonSchema[]): string[] {
  return parts.flatMap(({ type, properties, additionalProperties, items }) => {
    return type ?? (properties || additionalProperties ? 'object' : items ? 'array' : []);
  });
}

export function isStructured(parts: readonly JsonSchema[]): boolean {
  return typesAmong(parts).some((type) => type === 'object' || type === 'array');
}
