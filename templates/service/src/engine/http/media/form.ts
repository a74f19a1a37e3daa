import { fieldsOf, percentDecoded, type Fields } from '../fields.js';
import { textOf, type UnparsedBody } from './bodies.js';
import { FieldReader } from './field-reader.js';
import { checked } from './text-values.js';

export type FormShape = Pick<UnparsedBody, 'shape' | 'encoding'>;

export function asForm(body: UnparsedBody): unknown {
  const fields = fieldsOf(textOf(body.bytes), '&', (name) => percentDecoded(name, 'body', name));
  return checked(Object.fromEntries(formEntries(fields, body, true)));
}

/** Converts each field to its type. Undeclared fields are kept, for validation to report. */
export function* formEntries(
  fields: Fields,
  { shape, encoding }: FormShape,
  isEncoded: boolean,
): Generator<[string, unknown]> {
  const reader = new FieldReader(fields, 'body', shape.properties, isEncoded);
  for (const [name, property] of shape.properties) {
    const style = Object.hasOwn(encoding, name) ? encoding[name] : undefined;
    const value = reader.value(name, property, style ?? {});
    if (value !== undefined) yield [name, value];
  }
  yield* reader.rest(shape.others);
}
