// What the text, Markdown and HTML forms all show. Its strings are not escaped for any of them.
import type { Diagnostic, Location } from '../diagnostics/diagnostic.js';
import { printable } from '../diagnostics/render.js';

export type Tone = 'good' | 'warn' | 'bad' | 'quiet';

export interface Cell {
  text: string;
  tone?: Tone;
  /** To sort by, where the text would sort wrongly. */
  rank?: number;
}

export interface Item {
  /** Such as `specs/api.yaml:3`. */
  place?: string;
  /** Such as a diagnostic's code. */
  label?: Cell;
  text: string;
  notes?: string[];
}

export interface Section {
  title: string;
  items: Item[];
}

export interface Row {
  path: string;
  ok: boolean;
  /** One for each of the view's columns. */
  cells: Cell[];
  standards?: string[];
  locked?: string[];
  /** The standards for which it has a waiver. */
  waived?: string[];
  sections: Section[];
}

export interface View {
  title: string;
  summary: string;
  /** When and by what it was made. */
  origin: string;
  /** The headline figures. */
  figures: (Cell & { label: string })[];
  columns: string[];
  rows: Row[];
  /** Soonest first. The cells are those of `WAIVER_COLUMNS`. */
  waivers: Pick<Row, 'path' | 'cells'>[];
}

export const WAIVER_COLUMNS = ['Standard', 'Until', 'Due', 'Waives', 'Reason'];

const MAX_ITEMS = 10;

/** Leaves out the empty ones. */
export function sectionsOf(itemsByTitle: Record<string, Item[]>): Section[] {
  return Object.entries(itemsByTitle)
    .filter(([, items]) => items.length > 0)
    .map(([title, items]) => ({ title, items }));
}

/** Errors first. */
export function findingItems(diagnostics: readonly Diagnostic[]): Item[] {
  return diagnostics
    .toSorted((one, other) => one.severity.localeCompare(other.severity))
    .map(({ code, severity, message, remedy, location, related }) => ({
      place: location && placeOf(location),
      label: { text: `${severity} ${code}`, tone: severity === 'error' ? 'bad' : 'warn' },
      text: message,
      notes: related ? [`${placeOf(related.location)}: ${related.message}`, remedy] : [remedy],
    }));
}

export function placeOf({ file, line }: Pick<Location, 'file' | 'line'>): string {
  return `${file}:${line}`;
}

export function countCell(count: number, tone?: Tone): Cell {
  return { text: String(count), tone: count > 0 ? tone : 'quiet', rank: count };
}

/** After an upgrade, each of hundreds of files may be a finding. Only the HTML lists them all. */
export function shortened(items: Item[]): Item[] {
  if (items.length <= MAX_ITEMS + 1) return items;
  return [...items.slice(0, MAX_ITEMS), { text: `and ${items.length - MAX_ITEMS} more` }];
}

/** Text from a spec must not start a line, move the cursor or reorder what stands around it. */
export function oneLine(text: string): string {
  return printable(text.replace(/\s+/g, ' ').trim()).replace(/\p{Bidi_Control}/gu, '\uFFFD');
}
