// Filters, search and order as docs/queries.md states them, worked out on rows in memory.
import { columnTypeOf } from '../../model/api/fields.js';
import type { Field, Resource } from '../../model/service.js';
import type { Fields } from '../protocol.js';

/** The oracle does not know the result. Folding letters beyond ASCII is the engine's own choice. */
export class Undecided extends Error {}

const DECIMAL_PLACES = 12;
const NOT_FILTERS = ['page', 'size', 'sort', 'after', 'q', 'include'];

/** Negative if `one` comes first. NaN if the two cannot be compared here. */
export function compareValues(field: Field | undefined, one: unknown, other: unknown): number {
  const type = field ? columnTypeOf(field) : 'text';
  if (typeof one !== 'string' || typeof other !== 'string') return Number(one) - Number(other);
  if (type === 'instant') return Date.parse(one) - Date.parse(other);
  if (type === 'decimal') return Number(unitsOf(one) - unitsOf(other));
  if (type === 'caseless' && one !== other && !isAscii(one + other)) return NaN;
  const bytesOf = (text: string): Buffer =>
    Buffer.from(type === 'caseless' ? text.toLowerCase() : text);
  return Buffer.compare(bytesOf(one), bytesOf(other));
}

export function matchesQuery(resource: Resource, row: Fields, query: Fields): boolean {
  const results = Object.entries(query).map(([parameter, value]) => {
    const [, name, operator = 'eq'] = /^(.+?)(?:\[(\w+)\])?$/.exec(parameter) ?? [];
    const field = resource.fields.find((each) => each.filter && each.name === name);
    if (field) return passes(field, row[field.name], operator, value);
    if (!NOT_FILTERS.includes(parameter)) throw new Undecided();
    return parameter !== 'q' || hasWords(resource, row, String(value));
  });
  return results.every(Boolean);
}

/** Nulls come last, and ties go by id in the direction of the last field. */
export function orderOf(resource: Resource, sort: unknown): (one: Fields, other: Fields) => number {
  const names = [sort ?? []].flat().join(',').split(',').filter(Boolean);
  const keys = names.map((name) => ({
    name: name.replace(/^-/, ''),
    sign: name.startsWith('-') ? -1 : 1,
  }));
  keys.push({ name: 'id', sign: keys.at(-1)?.sign ?? 1 });
  return (one, other) => {
    for (const { name, sign } of keys) {
      // An id tells apart two rows that were created in one millisecond.
      const [a, b] = [one, other].map((row) => row[name === 'created_at' ? 'id' : name]);
      const field = resource.fields.find((each) => each.name === name);
      const order =
        a === null || b === null
          ? Number(a === null) - Number(b === null)
          : sign * decided(field, a, b);
      if (order !== 0) return order;
    }
    return 0;
  };
}

function passes(field: Field, stored: unknown, operator: string, value: unknown): boolean {
  const held = [stored ?? []].flat();
  const isOneOf = (values: unknown[]): boolean =>
    values.some((each) => held.some((own) => decided(field, own, each) === 0));
  if (operator === 'null') return (stored === null) === value;
  if (operator === 'eq' || operator === 'ne') return isOneOf([value]) === (operator === 'eq');
  if (operator === 'in') {
    const values = [value].flat();
    // How a URL separates these is a matter of its own.
    if (values.length === 0 || values.some((each) => /^$|,/.test(String(each))))
      throw new Undecided();
    return isOneOf(values);
  }
  if (stored === null) return false;
  if (operator === 'starts_with' || operator === 'contains') {
    const [text, part] = [stored, value].map((each) =>
      field.ignoreCase ? folded(String(each)) : String(each),
    ) as [string, string];
    return operator === 'contains' ? text.includes(part) : text.startsWith(part);
  }
  const order = decided(field, stored, value);
  return { gt: order > 0, gte: order >= 0, lt: order < 0, lte: order <= 0 }[operator] ?? false;
}

function hasWords({ search }: Resource, row: Fields, words: string): boolean {
  const texts = search.map((name) => folded(String(row[name] ?? '')));
  return folded(words)
    .split(/\s+/)
    .every((word) => texts.some((text) => text.includes(word)));
}

function decided(field: Field | undefined, one: unknown, other: unknown): number {
  const order = compareValues(field, one, other);
  if (Number.isNaN(order)) throw new Undecided();
  return order;
}

function folded(text: string): string {
  if (!isAscii(text)) throw new Undecided();
  return text.toLowerCase();
}

function isAscii(text: string): boolean {
  return /^\p{ASCII}*$/u.test(text);
}

function unitsOf(decimal: string): bigint {
  const [whole, places = ''] = decimal.split('.');
  return BigInt(`${whole}${places.padEnd(DECIMAL_PLACES, '0')}`);
}
