import type { ApiChange, ApiDiff } from './change.js';

const MOST_ROUTES = 5;

export function renderText(diff: ApiDiff): string[] {
  const lines = sectionsOf(diff).flatMap(([title, changes]) => [
    title,
    ...changes.flatMap((change) => [
      `  ${change.message}`,
      ...routesOf(change).map((route) => `    ${route}`),
    ]),
    '',
  ]);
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

/** Where the routes themselves are the news, all are named. */
export function routesOf({ kind, routes }: ApiChange): string[] {
  if (kind === 'route' || kind === 'access' || routes.length <= MOST_ROUTES + 1) return routes;
  return [...routes.slice(0, MOST_ROUTES), `and ${routes.length - MOST_ROUTES} more`];
}

export function summaryOf({ from, to, changes }: ApiDiff): string {
  const breaking = changes.filter((change) => change.breaking).length;
  const counts = `${breaking} breaking, ${changes.length - breaking} compatible`;
  return `API changes from ${from} to ${to}: ${changes.length > 0 ? counts : 'none'}.`;
}

/** A spec's text must not steer the terminal, or start a line of its own. */
function printable(line: string): string {
  return line.replace(
    /[\p{Cc}\p{Cf}]/gu,
    (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`,
  );
}
