import { markdown } from '../generate/text.js';
import { oneLine, shortened, WAIVER_COLUMNS } from './view.js';
import type { Cell, Item, View } from './view.js';

export function renderMarkdown(view: View): string[] {
  const { title, summary, origin, columns, rows, waivers } = view;
  const details = rows
    .filter(({ sections }) => sections.length > 0)
    .flatMap(({ path, sections }) => [
      '',
      `### ${escaped(path)}`,
      '',
      ...sections.flatMap(({ title, items }) => [
        `- ${title}`,
        ...shortened(items).map((item) => `  - ${itemText(item)}`),
      ]),
    ]);
  return [
    `## ${escaped(title)}`,
    '',
    escaped(`${summary} ${origin}`),
    ...table(columns, rows),
    ...(waivers.length > 0 ? ['', '### Waivers', ...table(WAIVER_COLUMNS, waivers)] : []),
    ...details,
  ];
}

function table(columns: string[], rows: View['waivers']): string[] {
  const head = ['Service', ...columns];
  const body = rows.map(({ path, cells }) => [escaped(path), ...cells.map(cellText)]);
  return ['', ...[head, head.map(() => '---'), ...body].map((row) => `| ${row.join(' | ')} |`)];
}

function cellText({ text, tone }: Cell): string {
  return tone === 'bad' ? `**${escaped(text)}**` : escaped(text);
}

function itemText({ place, label, text, notes = [] }: Item): string {
  const parts = [place && escaped(place), label && cellText(label), escaped(text)];
  return [parts.filter(Boolean).join(': '), ...notes.map(escaped)].join('<br>');
}

/** GitHub also has strikethrough, math and bare links. */
function escaped(text: string): string {
  return markdown(oneLine(text)).replace(/[~$]|:(?=\/\/)|(?<=\bwww)\./gi, '\\$&');
}
