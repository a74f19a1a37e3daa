import type { Ajv2020 } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';

/** RFC 3339, within what both databases can compare as a point in time. */
const DATE_TIME =
  /^(?!0000)\d{4}-\d\d-\d\dT([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{1,9})?(Z|[+-](0\d|1[0-4]):[0-5]\d)$/i;

/** What RFC 6531 adds to an address, less spaces and invisible characters. */
const INTERNATIONAL = /[^\p{ASCII}\p{C}\p{Z}]/gu;

/** The formats of ajv-formats, with those replaced that are too strict, too loose or too slow. */
export function addFormats(ajv: Ajv2020): void {
  formats.default(ajv);
  const isDate = ajv.compile({ format: 'date' });
  ajv.addFormat('date-time', (text) => DATE_TIME.test(text) && isDate(text.slice(0, 10)));

  const email = formats.default.get('email') as RegExp;
  ajv.addFormat('email', (text) => email.test(text.replace(INTERNATIONAL, 'a')));

  // The pattern takes quadratic time over a long user name, or over a path that ends in a space.
  const url = formats.default.get('url') as RegExp;
  const withoutUser = (text: string): string => text.replace(/^(\w+:\/\/)[^/]+@/, '$1');
  const linear = new RegExp(url.source.replace('(?:\\S+(?::\\S*)?@)?', ''), url.flags);
  ajv.addFormat('url', (text) => !/\s/.test(text) && linear.test(withoutUser(text)));
}
