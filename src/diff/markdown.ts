import { markdown } from '../generate/text.js';
import type { ApiDiff } from './change.js';
import { routesOf, sectionsOf, summaryOf } from './render.js';

export function renderMarkdown(diff: ApiDiff): string[] {
  const lines = sectionsOf(diff).flatMap(([title, changes]) => [
    '',
    `### ${title}`,
    '',
    '| Change | Routes |',
    '| --- | --- |',
    ...changes.map(
      (change) =>
        `| ${markdown(change.message)} | ${routesOf(change).map(markdown).join('<br>')} |`,
    ),
  ]);
  return [markdown(summaryOf(diff)), ...lines];
}
