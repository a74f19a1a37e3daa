import { ServiceError, type FieldProblem } from '../runtime/service-error.js';
import { fieldName } from './problems.js';

/** Values by name, still encoded, so that a separator differs from an escaped one in the data. */
export type Fields = ReadonlyMap<string, readonly string[]>;

export const NO_FIELDS: Fields = new Map();

/** Splits `a=1&b=2`. Node's parser would replace bad bytes and drop names past the thousandth. */
export function fieldsOf(
  text: string,
  separator: string,
  decode: (name: string) => string,
): Fields {
  const fields = new Map<string, string[]>();
  for (let start = 0; start < text.length;) {
    const found = text.indexOf(separator, start);
    const pair = text.slice(start, found < 0 ? text.length : found);
    start += pair.length + separator.length;
    if (pair === '') continue;
    const equals = pair.indexOf('=');
    const name = decode(equals < 0 ? pair : pair.slice(0, equals));
    const value = equals < 0 ? '' : pair.slice(equals + 1);
    const values = fields.get(name);
    if (values) values.push(value);
    else fields.set(name, [value]);
  }
  return fields;
}

/** In a query or a form, a plus sign means a space. */
export function percentDecoded(text: string, where: FieldProblem['in'], field: string): string {
  const isSpaced = (where === 'query' || where === 'body') && text.includes('+');
  const spaced = isSpaced ? text.replaceAll('+', ' ') : text;
  try {
    return spaced.includes('%') ? decodeURIComponent(spaced) : spaced;
  } catch {
    const message = 'is not valid percent-encoding';
    const details = [{ in: where, field: fieldName([field]), message }];
    throw new ServiceError({ code: 'request/malformed', details });
  }
}
