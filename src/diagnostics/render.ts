import path from 'node:path';
import type { Diagnostic, Location } from './diagnostic.js';

export type Paint = (style: 'red' | 'green' | 'yellow' | 'dim' | 'bold', text: string) => string;

const MAX_EXCERPT_WIDTH = 120;
const MAX_JSON_SOURCE = 10_000;

/** Sorts by position and drops duplicates, which a value used through a YAML alias can produce. */
export function ordered(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  // The source line is left out of the key, as a minified file is one line of megabytes.
  const keyOf = (each: Diagnostic): string =>
    JSON.stringify({ ...each, location: { ...each.location, source: undefined } });
  const unique = new Map(diagnostics.map((each) => [keyOf(each), each]));
  const nowhere = { file: '', line: 0, column: 0 };
  return [...unique.values()].sort(({ location: a = nowhere }, { location: b = nowhere }) => {
    if (a.file !== b.file) return a.file < b.file ? -1 : 1;
    return a.line - b.line || a.column - b.column;
  });
}

export function renderText(each: Diagnostic, paint: Paint = (_, text) => text): string {
  const { code, severity, message, remedy, location, related } = each;
  const place = location ? placeOf(location) : '';
  const shown = (at?: Location): string[] =>
    at ? excerpt(at).map((line) => paint('dim', line)) : [];
  const label = paint(severity === 'error' ? 'red' : 'yellow', `${severity} ${code}`);
  const lines = [
    `${paint('bold', printable(place))}${label}: ${printable(message)}`,
    ...shown(location),
    ...(related ? [`  ${printable(placeOf(related.location) + related.message)}`] : []),
    ...shown(related?.location),
    `  ${printable(remedy)}`,
  ];
  return lines.join('\n');
}

/** A GitHub Actions workflow command, which shows as an annotation. `folder` is the project's. */
export function renderGithub(
  { code, severity, message, remedy, location, related }: Diagnostic,
  folder: string,
): string {
  const encode = (text: string, special: RegExp): string =>
    text.replace(special, encodeURIComponent);
  const place = location && {
    file: path.posix.join(folder, location.file),
    line: location.line,
    col: location.column,
  };
  const properties = Object.entries({ ...place, title: code }).map(
    ([name, value]) => `${name}=${encode(String(value), /[%\r\n:,]/g)}`,
  );
  const second = related ? [placeOf(related.location) + related.message] : [];
  const body = [message, ...second, remedy].join('\n');
  return `::${severity} ${properties.join(',')}::${encode(body, /[%\r\n]/g)}`;
}

/** The form of `--format json`: flat, with null where there is no location. */
export function toJson({ location, related, ...rest }: Diagnostic): Record<string, unknown> {
  const second = related && { related: { message: related.message, ...flat(related.location) } };
  return { ...rest, ...flat(location), ...second };
}

function flat(location: Location | undefined): Record<string, unknown> {
  const { file = null, line = null, column = null, source = null } = location ?? {};
  return { file, line, column, source: source?.slice(0, MAX_JSON_SOURCE) ?? null };
}

function placeOf({ file, line, column }: Location): string {
  return `${file}:${line}:${column}: `;
}

function excerpt({ line, column, source }: Location): string[] {
  if (!source?.trim()) return [];
  const from = source.length > MAX_EXCERPT_WIDTH ? Math.max(0, column - MAX_EXCERPT_WIDTH / 2) : 0;
  const shown = source.slice(from, from + MAX_EXCERPT_WIDTH);
  const indent = shown.slice(0, column - 1 - from).replace(/[^\t]/g, ' ');
  const gutter = ' '.repeat(String(line).length);
  return [`  ${line} | ${printable(shown)}`, `  ${gutter} | ${indent}^`];
}

/** Text from a spec must not move the cursor or pose as another line of output. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]/gu, (character) => (character === '\n' ? '\\n' : '\uFFFD'));
}
