import { fieldsOf, percentDecoded, type Fields } from '../fields.js';
import { textOf, type Sent } from './bodies.js';
import { FieldReader } from './field-reader.js';
import { checked } from './text-values.js';

export function asForm(sent: Sent): unknown {
  const fields = fieldsOf(textOf(sent.bytes), '&', (name) => percentDecoded(name, 'body', name));
  return checked(Object.fromEntries(formEntries(fields, sent, true)));
}

/** Each field in its own type. Those that are not declared are kept, for the schema to judge. */
export function* formEntries(
  fields: Fields,
  { shape, encoding }: Sent,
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
