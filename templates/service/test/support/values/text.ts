import fc, { type Arbitrary } from 'fast-check';
import type { Schema } from './schemas.js';

const letters = (minLength: number, maxLength = minLength): Arbitrary<string> =>
  fc.string({ unit: fc.constantFrom(...'abcdefghijklmnopqrstuvwxyz'), minLength, maxLength });

const word = letters(8);
const instant = fc
  .date({ min: new Date('2001-01-01Z'), max: new Date('2020-01-01Z'), noInvalidDate: true })
  .map((date) => date.toISOString());
const time = instant.map((text) => text.slice(11));
const url = word.map((path) => `https://example.invalid/${path}`);

/** Hosts and addresses are reserved ones, so that code which contacts them reaches nobody. */
const FORMATS = new Map<string | undefined, Arbitrary<string>>([
  ['date', instant.map((text) => text.slice(0, 10))],
  ['date-time', instant],
  ['iso-date-time', instant],
  ['time', time],
  ['iso-time', time],
  ['duration', fc.nat(9999).map((minutes) => `PT${minutes}M`)],
  ['uri', url],
  ['url', url],
  ['uri-reference', url],
  ['uri-template', url],
  ['email', word.map((name) => `${name}@example.invalid`)],
  ['hostname', word.map((name) => `${name}.invalid`)],
  ['ipv4', fc.nat(255).map((host) => `192.0.2.${host}`)],
  ['ipv6', fc.nat(9999).map((host) => `2001:db8::${host}`)],
  ['uuid', fc.uuid({ version: 4 })],
  ['json-pointer', word.map((step) => `/${step}`)],
  ['json-pointer-uri-fragment', word.map((step) => `#/${step}`)],
  ['relative-json-pointer', word.map((step) => `0/${step}`)],
  ['byte', letters(6).map((text) => btoa(text))],
]);

/** What tends to break when text is escaped, encoded or trimmed along the way. */
const AWKWARD = fc.constantFrom(...'aZ0 "\'\\/<>&%+$\n\té日😀');

/** Lookarounds, which may hold one more level of brackets, and word boundaries. */
const ASSERTIONS = /\(\?<?[=!](?:\\.|\[(?:\\.|[^\]\\])*\]|\((?:\\.|[^)\\])*\)|[^()[\\])*\)|\\[bB]/g;

/** Candidate strings for the schema, the most likely to be valid first. */
export function texts(schema: Schema, awkward: boolean): Arbitrary<string[]> {
  const { minLength = 0, maxLength = Infinity, format, pattern } = schema;
  if (schema['x-scale'] !== undefined) return fc.tuple(decimals(schema, schema['x-scale']));
  const longest = Math.min(maxLength, minLength + 12);
  const plain = letters(Math.min(Math.max(minLength, 6), longest), longest);
  const free = awkward ? fc.string({ unit: AWKWARD, minLength, maxLength: longest }) : plain;
  const formatted = FORMATS.get(format) ?? free;
  if (pattern === undefined) return fc.tuple(formatted, plain);

  return fc.tuple(matching(pattern), formatted, plain).map(([match, asFormat, filler]) => {
    const missing = Math.max(minLength - [...match].length, 0);
    return [
      ...(awkward || match.length > 0 ? [match] : []),
      asFormat,
      // A pattern need only match somewhere, and may leave the length or the format open.
      match + filler.slice(0, missing),
      filler.slice(0, missing || undefined) + match,
      match.padEnd(minLength, match.at(-1)),
      [...match].slice(0, longest).join(''),
      match.replace(/^.{0,4}/, 'Aa1!').padEnd(minLength, filler),
      match + filler,
      `${match}${filler}.invalid`,
      asFormat + match,
    ];
  });
}

/** With every place, as a response has it. */
function decimals(schema: Schema, scale: number): Arbitrary<string> {
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum } = schema;
  const unit = 10 ** scale;
  const lows = [
    Math.ceil((minimum ?? NaN) * unit),
    Math.floor((exclusiveMinimum ?? NaN) * unit) + 1,
  ];
  const highs = [
    Math.floor((maximum ?? NaN) * unit),
    Math.ceil((exclusiveMaximum ?? NaN) * unit) - 1,
  ];
  const high = Math.min(...highs.filter(Number.isSafeInteger));
  const stated = lows.filter(Number.isSafeInteger);
  const min = stated.length > 0 ? Math.max(...stated) : Math.min(0, high - 1000);
  const max = Math.max(min, Math.min(high, min + 1_000_000));
  return fc.integer({ min, max }).map((units) => (units / unit).toFixed(scale));
}

/** fast-check cannot honour assertions, so they are removed; validation enforces them later. */
function matching(pattern: string): Arbitrary<string> {
  try {
    const flags = /\\[pP]\{|\\u\{|[\u{10000}-\u{10ffff}]/u.test(pattern) ? 'u' : '';
    const bare = pattern.replace(ASSERTIONS, '');
    return fc.stringMatching(new RegExp(/^\^.*\$$/s.test(bare) ? bare : anchored(bare), flags));
  } catch {
    return word;
  }
}

function anchored(pattern: string): string {
  return `^(?:${pattern.replace(/^\^|(?<!\\)\$$/g, '')})$`;
}
