import type { ApiChange, ApiDiff } from './change.js';

const MAX_ROUTES = 5;

export function renderText(diff: ApiDiff): string[] {
  const lines = sectionsOf(diff).flatMap(([title, changes]) => [
    title,
    ...changes.flatMap((change) => [
      `  ${change.message}`,
      ...routesOf(change).map((route) => `    ${route}`),
    ]),
    '',
  ]);
  const opened = openedOf(diff).flatMap(([operation, callers]) => [
    `  ${operation}`,
    `    ${callers}`,
  ]);
  if (opened.length > 0) lines.push('Wider access', ...opened, '');
  return [...lines, summaryOf(diff)].map(printable);
}

/** One change on one line. */
export function renderBrief({ message, routes: [first, ...rest] }: ApiChange): string {
  const where = rest.length > 0 ? `${first} and ${rest.length} more` : first;
  return printable(where ? `${message} (${where})` : message);
}

export function sectionsOf({ changes }: ApiDiff): [title: string, changes: ApiChange[]][] {
  const sections: [string, ApiChange[]][] = [
    ['Breaking', changes.filter(({ breaking }) => breaking)],
    ['Compatible', changes.filter(({ breaking }) => !breaking)],
  ];
  return sections.filter(([, members]) => members.length > 0);
}

/** Each operation with cells that have opened, and the callers of those. */
export function openedOf({ opened = [] }: ApiDiff): [operation: string, callers: string][] {
  const callers = new Map<string, string[]>();
  for (const { operation, route, caller, was } of opened) {
    const before = was === null ? 'new' : `was ${was === 'filtered' ? 'unlisted' : was}`;
    const key = `${operation}: ${route}`;
    callers.set(key, [...(callers.get(key) ?? []), `${caller} (${before})`]);
  }
  return [...callers].map(([operation, names]) => [operation, names.join(', ')]);
}

/** Shortens a long list, except for route and access changes, where each route matters. */
export function routesOf({ kind, routes }: ApiChange): string[] {
  if (kind === 'route' || kind === 'access' || routes.length <= MAX_ROUTES + 1) return routes;
  return [...routes.slice(0, MAX_ROUTES), `and ${routes.length - MAX_ROUTES} more`];
}

export function summaryOf({ from, to, changes }: ApiDiff): string {
  const breaking = changes.filter((change) => change.breaking).length;
  const counts = `${breaking} breaking, ${changes.length - breaking} compatible`;
  return `API changes from ${from} to ${to}: ${changes.length > 0 ? counts : 'none'}.`;
}

/** Escapes control characters, so that a spec cannot inject terminal sequences or lines. */
function printable(line: string): string {
  return line.replace(
    /[\p{Cc}\p{Cf}]/gu,
    (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`,
  );
}
