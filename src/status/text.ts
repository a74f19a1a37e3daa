import type { Paint } from '../diagnostics/render.js';
import { oneLine, shortened, WAIVER_COLUMNS } from './view.js';
import type { Cell, Item, Section, Tone, View } from './view.js';

const STYLES = { good: 'green', warn: 'yellow', bad: 'red', quiet: 'dim' } as const;

/** The details come first, so that the tables are what stays on the screen. */
export function renderText(view: View, paint: Paint): string[] {
  const details = view.rows
    .filter(({ sections }) => sections.length > 0)
    .flatMap(({ path, sections }) => [
      paint('bold', oneLine(path)),
      ...sections.flatMap((section) => sectionLines(section, paint)),
      '',
    ]);
  return [
    ...details,
    ...table(['Waiver of', ...WAIVER_COLUMNS], view.waivers, paint),
    ...table(['Service', ...view.columns], view.rows, paint),
    oneLine(view.summary),
  ];
}

function table(head: string[], rows: View['waivers'], paint: Paint): string[] {
  if (rows.length === 0) return [];
  const body = rows.map(({ path, cells }): Cell[] => [{ text: path }, ...cells]);
  const widths = head.map((title, column) =>
    Math.max(title.length, ...body.map((cells) => oneLine(cells[column]?.text ?? '').length)),
  );
  const line = (cells: Cell[]): string =>
    cells
      .map(({ text, tone }, column) => {
        const width = column === head.length - 1 ? 0 : (widths[column] ?? 0);
        return toned(oneLine(text).padEnd(width), tone, paint);
      })
      .join('  ');
  return [paint('bold', line(head.map((text) => ({ text })))), ...body.map(line), ''];
}

function sectionLines({ title, items }: Section, paint: Paint): string[] {
  const [first, ...rest] = shortened(items).flatMap((item) => itemLines(item, paint));
  if (rest.length === 0) return [`  ${title}: ${first}`];
  return [`  ${title}:`, ...[first, ...rest].map((line) => `    ${line}`)];
}

function itemLines({ place, label, text, notes = [] }: Item, paint: Paint): string[] {
  const parts = [
    place && oneLine(place),
    label && toned(label.text, label.tone, paint),
    oneLine(text),
  ];
  return [
    parts.filter(Boolean).join(': '),
    ...notes.map((note) => `  ${paint('dim', oneLine(note))}`),
  ];
}

function toned(text: string, tone: Tone | undefined, paint: Paint): string {
  return tone ? paint(STYLES[tone], text) : text;
}
