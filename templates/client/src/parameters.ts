import type { Input, Route, Section, Style } from './route.js';
import { entriesOf, joined, pairsOf, textIn, type Pair } from './styles.js';

export function pathOf(route: Route, input: Input): string {
  const values = new Map(
    given(route, input, 'params').map((each) => [each[0], textIn(...each, encodeURIComponent)]),
  );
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
  return joined(pairsIn(route, input, 'query'), '&');
}

export function headersOf(route: Route, input: Input): Record<string, string | null> {
  const removed = Object.entries(input.headers ?? {}).filter(([, value]) => value === null);
  const headers = given(route, input, 'headers').map((each): Pair => [
    each[0],
    textIn(...each, String),
  ]);
  const cookies = joined(pairsIn(route, input, 'cookies'), '; ');
  return {
    ...(Object.fromEntries(removed) as Record<string, null>),
    ...Object.fromEntries(headers),
    ...(cookies && { Cookie: cookies }),
  };
}

function pairsIn(route: Route, input: Input, section: Section): Pair[] {
  return given(route, input, section).flatMap((each) => pairsOf(...each, encodeURIComponent));
}

function given(
  route: Route,
  input: Input,
  section: Section,
): [name: string, value: unknown, Style][] {
  return entriesOf(input[section]).map(([name, value]) => [
    name,
    value,
    route.styles?.[section]?.[name] ?? {},
  ]);
}
