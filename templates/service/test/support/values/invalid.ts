import { isAbsent, type Schema, type Schemas } from './schemas.js';

const LONGEST_TEXT = 300;

/** A value that the schema rejects, just past a bound if any. Undefined if it rejects none. */
export function invalidValue(schemas: Schemas, schema: Schema | boolean): unknown {
  const flat = schemas.flat(schema);
  if (isAbsent(flat)) return undefined;
  const { maxLength = Infinity, maximum = Infinity, minimum = -Infinity } = flat;
  const pastBounds = [
    ...(maxLength < LONGEST_TEXT ? ['x'.repeat(maxLength + 1)] : []),
    ...[maximum + 1, minimum - 1].filter(Number.isSafeInteger),
  ];
  return [...pastBounds, '?', 0.5, true, [], {}].find((value) =>
    schemas.validationError(value, schema),
  );
}
