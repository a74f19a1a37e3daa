import type { FieldProblem } from '../runtime/service-error.js';
import { decimalRule, formatDecimal, unitsOf } from '../schema/decimal.js';
import type { ColumnShape } from './migration.js';

export type Cell = string | number | boolean | null;

const RFC_3339 =
  /^(\d{4}-\d\d-\d\d)[t\s](\d\d:\d\d):([0-5]\d|60)(?:\.(\d+))?(?:z|([+-]\d\d):?(\d\d)?)$/i;

const UNSTORABLE = /[\0\p{Cs}]/u;

/** A key that sorts chronologically at any precision, or undefined if `text` is not RFC 3339. */
export function instantKey(text: string): string | undefined {
  const match = RFC_3339.exec(text);
  if (!match) return undefined;
  const [, day, time, seconds, fraction = '', zoneHours = '+00', zoneMinutes = '00'] = match;
  // Offsets are whole minutes, so the seconds stay as written, a leap second too.
  const minute = new Date(`${day}T${time}:00${zoneHours}:${zoneMinutes}`);
  if (Number.isNaN(minute.getTime())) return undefined;
  // The year 10000 is written with a plus sign, which would sort first.
  const utc = minute.toISOString().slice(0, -7).replace('+', '~');
  let digits = fraction.length;
  while (fraction[digits - 1] === '0') digits--;
  return `${utc}${seconds}.${fraction.slice(0, digits).padEnd(3, '0')}`;
}

/**
 * The same text for any letter case and any way of writing an accent. The databases' own functions
 * differ, and know few scripts. Upper case joins ß with ss, and the Turkish ı and İ count as i.
 */
export function foldCase(text: string): string {
  const folded = text.normalize('NFD').toLowerCase().toUpperCase().toLowerCase();
  return folded.replaceAll('ς', 'σ').replaceAll('i\u0307', 'i').normalize('NFC');
}

/** What a column that `searches` these values holds. No word can match across a line break. */
export function searchText(values: readonly unknown[]): string {
  return foldCase(values.filter((value) => typeof value === 'string').join('\n'));
}

type Problem = Pick<FieldProblem, 'message' | 'code'>;

/** Why SQLite or PostgreSQL could not store this value exactly, or undefined if both can. */
export function problemWith(column: ColumnShape, value: unknown): Problem | undefined {
  const unless = (fits: unknown, message: string, code = 'wrong_type'): Problem | undefined =>
    fits ? undefined : { message, code };
  const isText = typeof value === 'string';
  switch (column.type) {
    case 'text':
    case 'caseless': {
      if (!isText) return unless(false, 'must be string');
      const message = 'must not hold NUL or half of a surrogate pair';
      return unless(!UNSTORABLE.test(value), message, 'invalid_text');
    }
    case 'instant':
      return unless(isText && instantKey(value), 'must be a date and time', 'wrong_format');
    case 'decimal': {
      const { scale = 0 } = column;
      const fits = isText && unitsOf(value, scale) !== undefined;
      return unless(fits, decimalRule(scale), 'wrong_format');
    }
    case 'integer':
      return unless(Number.isSafeInteger(value), 'must be an integer within ±(2^53 - 1)');
    case 'real':
      return unless(Number.isFinite(value), 'must be a finite number');
    case 'boolean':
      return unless(typeof value === 'boolean', 'must be boolean');
    case 'json':
      return unless(!column.links || isIdList(value), 'must be a list of distinct ids');
  }
}

function isIdList(value: unknown): boolean {
  const isId = (id: unknown): boolean => typeof id === 'string' && !UNSTORABLE.test(id);
  return Array.isArray(value) && value.every(isId) && new Set(value).size === value.length;
}

/** One cell for each of the column's `storedNames`. The value must have passed `problemWith`. */
export function toCells(column: ColumnShape, value: unknown): Cell[] {
  const { type, scale = 0 } = column;
  if (type === 'instant' || type === 'caseless' || type === 'decimal') {
    if (typeof value !== 'string') return [null, null];
    if (type === 'instant') return [value, instantKey(value) ?? null];
    if (type === 'caseless') return [value, foldCase(value)];
    const units = unitsOf(value, scale) ?? 0n;
    // Both databases take the text of an integer, which a JavaScript number could not hold.
    return [formatDecimal(units, scale), String(units)];
  }
  if (value === null && column.nullable) return [null];
  return [type === 'json' ? JSON.stringify(value) : (value as Cell)];
}

export function fromCell(column: ColumnShape, cell: unknown): unknown {
  if (cell === null) return null;
  if (column.type === 'json') return JSON.parse(cell as string);
  return column.type === 'boolean' ? Boolean(cell) : cell;
}
