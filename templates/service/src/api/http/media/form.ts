import { fieldsOf, percentDecoded, type Fields } from '../fields.js';
import { textOf, type Sent } from './bodies.js';
import { FieldReader } from './field-reader.js';
import { checked } from './text-values.js';

export function asForm(sent: Sent): unknown {
  const fields = fieldsOf(textOf(sent.bytes), '&', (name) => percentDecoded(name, 'body', name));
  return checked(Object.fromEntries(formEntries(fields, sent, true)));
}

/** Each field in its own type. Those that are not declared are kept, for the schema to judge. */
export function formEntries(
  fields: Fields,
  { shape, encoding }: Sent,
  isEncoded: boolean,
): [string, unknown][] {
  const reader = new FieldReader(fields, 'body', shape.properties, isEncoded);
  const declared = [...shape.properties].map(([name, property]): [string, unknown] => {
    const style = Object.hasOwn(encoding, name) ? encoding[name] : undefined;
    return [name, reader.value(name, property, style ?? {})];
  });
  return [...declared.filter(([, value]) => value !== undefined), ...reader.rest(shape.others)];
}
