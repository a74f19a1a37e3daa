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

/** Why SQLite or PostgreSQL could not store this value exactly, or undefined if both can. */
export function problemWith(column: ColumnShape, value: unknown): string | undefined {
  switch (column.type) {
    case 'text':
      if (typeof value !== 'string') return 'must be string';
      return UNSTORABLE.test(value) ? 'must not hold NUL or half of a surrogate pair' : undefined;
    case 'instant':
      return typeof value === 'string' && instantKey(value) ? undefined : 'must be a date and time';
    case 'integer':
      return Number.isSafeInteger(value) ? undefined : 'must be an integer within ±(2^53 - 1)';
    case 'real':
      return Number.isFinite(value) ? undefined : 'must be a finite number';
    case 'boolean':
      return typeof value === 'boolean' ? undefined : 'must be boolean';
    case 'json':
      return undefined;
  }
}

/** One cell for each of the column's `storedNames`. The value must have passed `problemWith`. */
export function toCells(column: ColumnShape, value: unknown): Cell[] {
  if (column.type === 'instant') {
    return typeof value === 'string' ? [value, instantKey(value) ?? null] : [null, null];
  }
  if (value === null && column.nullable) return [null];
  return [column.type === 'json' ? JSON.stringify(value) : (value as Cell)];
}

export function fromCell(column: ColumnShape, cell: unknown): unknown {
  if (cell === null) return null;
  if (column.type === 'json') return JSON.parse(cell as string);
  return column.type === 'boolean' ? Boolean(cell) : cell;
}
