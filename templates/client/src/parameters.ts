import type { Input, Route, Section, Style } from './route.js';
import { entriesOf, joined, pairsOf, textIn, type Encode, type Pair } from './styles.js';

export function pathOf(route: Route, input: Input): string {
  const values = new Map(textsIn(route, input, 'params', encodeURIComponent));
  const path = route.path.replace(/\{([^{}]+)\}/g, (_, name: string) => {
    const text = values.get(name);
    if (!text) throw new TypeError(`${route.path} needs a value for ${name}`);
    return text;
  });
  // A URL drops such a segment, and the call would reach another operation.
  if (/\/\.\.?(\/|$)/.test(path)) throw new TypeError(`${route.path} cannot take "." or ".."`);
  return path;
}

export function queryOf(route: Route, input: Input): string {
  if (!route.commas) return joined(pairsIn(route, input, 'query'), '&');
  const pairs = entriesOf(input.query).flatMap(([name, value]) => {
    const values = name.endsWith('[in]') && Array.isArray(value) ? valuesOf(name, value) : value;
    return pairsOf(name, values, { explode: false }, encodeURIComponent);
  });
  return joined(pairs, '&');
}

function valuesOf(name: string, list: unknown[]): unknown[] {
  // It would be left out, and then match every row.
  if (list.length === 0) throw new TypeError(`${name} needs a value`);
  // In a list of one, the service takes an encoded comma for a separator.
  return list.length === 1 && String(list[0]).includes(',') ? [...list, ...list] : list;
}

export function headersOf(route: Route, input: Input): Record<string, string | null> {
  const removed = Object.entries(input.headers ?? {}).filter(([, value]) => value === null);
  const cookies = joined(pairsIn(route, input, 'cookies'), '; ');
  return {
    ...(Object.fromEntries(removed) as Record<string, null>),
    ...Object.fromEntries(textsIn(route, input, 'headers', String)),
    ...(cookies && { Cookie: cookies }),
  };
}

function textsIn(route: Route, input: Input, section: Section, encode: Encode): Pair[] {
  return given(route, input, section).map((each) => [each[0], textIn(...each, encode)]);
}

function pairsIn(route: Route, input: Input, section: Section): Pair[] {
  return given(route, input, section).flatMap((each) => pairsOf(...each, encodeURIComponent));
}

/** The name, value and style of each parameter that the caller passed. */
function given(route: Route, input: Input, section: Section): [string, unknown, Style][] {
  const styles = route.styles?.[section];
  return entriesOf(input[section]).map(([name, value]) => [name, value, styles?.[name] ?? {}]);
}
