import type { JsonSchema } from '../../json.js';
import type { ErrorVariantSpec, FieldSpec } from '../../spec/types.js';
import { outputSchema, transientFields } from '../api/fields.js';
import type { Reporter } from '../reporter.js';

const NAMED_TYPES: [RegExp, JsonSchema][] = [
  [/^(string|str|text|uuid)$/i, { type: 'string' }],
  [/^(int|integer)$/i, { type: 'integer' }],
  [/^(float|number|double)$/i, { type: 'number' }],
  [/^(bool|boolean)$/i, { type: 'boolean' }],
];

/** A payload that is only a type's name becomes the one field `value`. */
export function payloadSchema(
  payload: ErrorVariantSpec['payload'],
  where: Reporter,
): JsonSchema | undefined {
  const written = Object.entries(
    typeof payload === 'string' ? { value: payload } : (payload ?? {}),
  );
  if (written.length === 0) return undefined;
  const fields = written.map(
    ([name, field]) => [name, typeof field === 'string' ? namedType(field) : field] as const,
  );
  return outputSchema(transientFields(Object.fromEntries(fields), where));
}

/** A name that means nothing here admits any value. */
function namedType(name: string): FieldSpec {
  return NAMED_TYPES.find(([pattern]) => pattern.test(name.trim()))?.[1] ?? {};
}
