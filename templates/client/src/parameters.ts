import type { Input, Route, Section, Style } from './route.js';

const DELIMITERS: Record<string, string> = { spaceDelimited: '%20', pipeDelimited: '|' };
const PREFIXES: Record<string, string> = { label: '.', matrix: ';' };

export function pathOf(route: Route, input: Input): string {
  const values = new Map(
    given(route, input, 'params').map(([name, value, style]) => [name, inPath(name, value, style)]),
  );
  const fill = (_: string, name: string): string => {
    const text = values.get(name);
    if (!text) throw new TypeError(`${route.path} needs a value for ${name}`);
    return text;
  };
  const path = route.path.replace(/\{([^{}]+)\}/g, fill);
  // A URL drops such a segment, and the call would reach another operation.
  if (/\/\.\.?(\/|$)/.test(path)) throw new TypeError(`${route.path} cannot take "." or ".."`);
  return path;
}

export function queryOf(route: Route, input: Input): string {
  return given(route, input, 'query')
    .flatMap((parameter) => pairsOf(...parameter))
    .join('&');
}

export function headersOf(route: Route, input: Input): Record<string, string | null> {
  const removed = Object.entries(input.headers ?? {}).filter(([, value]) => value === null);
  const headers = given(route, input, 'headers').map(
    ([name, value, style]) => [name, itemsOf(value, style, String).join(',')] as const,
  );
  const cookies = given(route, input, 'cookies').flatMap((parameter) => pairsOf(...parameter));
  return {
    ...(Object.fromEntries(removed) as Record<string, null>),
    ...Object.fromEntries(headers),
    ...(cookies.length > 0 && { Cookie: cookies.join('; ') }),
  };
}

function given(route: Route, input: Input, section: Section): [string, unknown, Style][] {
  return Object.entries(input[section] ?? {})
    .filter(([, value]) => value !== undefined && value !== null)
    .map(([name, value]) => [name, value, route.styles?.[section]?.[name] ?? {}]);
}

function inPath(
  name: string,
  value: unknown,
  { style = 'simple', explode = false }: Style,
): string {
  const prefix = PREFIXES[style] ?? '';
  const parts =
    style === 'matrix' ? pairsOf(name, value, { explode }) : itemsOf(value, { style, explode });
  return prefix + parts.join((explode && prefix) || ',');
}

/** `name=value` pairs, as a query, a form, a cookie or a matrix parameter has them. */
export function pairsOf(
  name: string,
  value: unknown,
  { style = 'form', explode = style === 'form' }: Style,
): string[] {
  if (style === 'deepObject') return nestedPairs(name, value);
  const items = itemsOf(value, { style, explode });
  const pair = (text: string): string => `${encodeURIComponent(name)}=${text}`;
  if (!explode) return items.length > 0 ? [pair(items.join(DELIMITERS[style] ?? ','))] : [];
  return isObject(value) && style !== 'json' ? items : items.map(pair);
}

function nestedPairs(name: string, value: unknown): string[] {
  if (value === undefined || value === null) return [];
  if (!isObject(value)) return pairsOf(name, value, {});
  return Object.entries(value).flatMap(([key, member]) => nestedPairs(`${name}[${key}]`, member));
}

/** The parts of a value, which a style then joins. */
function itemsOf(
  value: unknown,
  { style, explode }: Style,
  encode: (text: string) => string = encodeURIComponent,
): string[] {
  if (style === 'json') return [encode(JSON.stringify(value))];
  if (!isObject(value)) return [value].flat().map((item) => encode(textOf(item)));
  return Object.entries(value)
    .filter(([, member]) => member !== undefined && member !== null)
    .map(([key, member]) => [encode(key), encode(textOf(member))])
    .flatMap((entry) => (explode ? entry.join('=') : entry));
}

export function textOf(value: unknown): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
