import path from 'node:path';
import type { Diagnostic, Location } from './diagnostic.js';

export type Paint = (style: 'red' | 'yellow' | 'dim' | 'bold', text: string) => string;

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
  const { code, severity, message, remedy, location } = each;
  const place = location ? `${location.file}:${location.line}:${location.column}: ` : '';
  const label = paint(severity === 'error' ? 'red' : 'yellow', `${severity} ${code}`);
  const lines = [
    `${paint('bold', printable(place))}${label}: ${printable(message)}`,
    ...(location ? excerpt(location).map((line) => paint('dim', line)) : []),
    `  ${printable(remedy)}`,
  ];
  return lines.join('\n');
}

/** A GitHub Actions workflow command, which shows as an annotation. `folder` is the project's. */
export function renderGithub(
  { code, severity, message, remedy, location }: Diagnostic,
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
  return `::${severity} ${properties.join(',')}::${encode(`${message}\n${remedy}`, /[%\r\n]/g)}`;
}

/** The form of `--format json`: flat, with null where there is no location. */
export function toJson({ location, ...rest }: Diagnostic): Record<string, unknown> {
  const { file = null, line = null, column = null, source = null } = location ?? {};
  return { ...rest, file, line, column, source: source?.slice(0, MAX_JSON_SOURCE) ?? null };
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
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]/gu, (character) => (character === '\n' ? '\\n' : '\uFFFD'));
}
