import { isBytes, jsonOf } from './plain.js';
import type { Style } from './route.js';

export type Pair = [name: string, text: string];

/** Applied to each name and value, but not to the delimiters. */
export type Encode = (text: string) => string;

const PREFIXES: Record<string, string> = { label: '.', matrix: ';' };

/** Serializes a value for a path or a header. */
export function textIn(
  name: string,
  value: unknown,
  { style = 'simple', explode = false }: Style,
  encode: Encode,
): string {
  const prefix = PREFIXES[style] ?? '';
  const isNamed = style === 'matrix' || (explode && isObject(value));
  const parts = isNamed
    ? pairsOf(name, value, { explode }, encode).map((pair) => pair.join('='))
    : itemsOf(value, style, encode);
  return prefix + parts.join((explode && prefix) || ',');
}

/** Serializes a value for a query, a form or a cookie. */
export function pairsOf(
  name: string,
  value: unknown,
  { style = 'form', explode = style === 'form' }: Style,
  encode: Encode,
): Pair[] {
  if (style === 'deepObject') return nestedPairs(name, value, encode);
  if (explode && style !== 'json' && isObject(value)) {
    return entriesOf(value).flatMap(([key, member]) => repeated(key, member, encode));
  }
  const items = itemsOf(value, style, encode);
  if (explode || items.length === 0) return items.map((item) => [encode(name), item]);
  const delimiter =
    style === 'spaceDelimited' ? encode(' ') : style === 'pipeDelimited' ? '|' : ',';
  return [[encode(name), items.join(delimiter)]];
}

/** One pair for each item of a list. Objects are written as JSON. */
export function repeated(name: string, value: unknown, encode: Encode): Pair[] {
  return [value].flat().map((item) => [encode(name), encode(textOf(item))]);
}

function nestedPairs(name: string, value: unknown, encode: Encode): Pair[] {
  if (![value].flat().some(isObject)) return repeated(name, value, encode);
  return entriesOf(value).flatMap(([key, member]) =>
    nestedPairs(`${name}[${key}]`, member, encode),
  );
}

function itemsOf(value: unknown, style: Style['style'], encode: Encode): string[] {
  if (style === 'json') return [encode(jsonOf(value))];
  const items = isObject(value) ? entriesOf(value).flat() : [value].flat();
  return items.map((item) => encode(textOf(item)));
}

function textOf(value: unknown): string {
  return typeof value === 'object' ? jsonOf(value) : String(value);
}

/** The entries, without null and undefined, which text cannot express. */
export function entriesOf(value: unknown): [string, unknown][] {
  return Object.entries(value ?? {}).filter(([, member]) => member != null);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !isBytes(value);
}

export function joined(pairs: readonly Pair[], separator: string): string {
  return pairs.map((pair) => pair.join('=')).join(separator);
}
