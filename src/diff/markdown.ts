import { markdown } from '../generate/text.js';
import type { ApiDiff } from './change.js';
import { openedOf, routesOf, sectionsOf, summaryOf } from './render.js';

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
  const opened = openedOf(diff).map((cells) => `| ${cells.map(markdown).join(' | ')} |`);
  if (opened.length > 0)
    lines.push(
      '',
      '### Wider access',
      '',
      '| Operation | Now open to |',
      '| --- | --- |',
      ...opened,
    );
  return [markdown(summaryOf(diff)), ...lines];
}
