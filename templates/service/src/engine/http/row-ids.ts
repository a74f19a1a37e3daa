import { isObject } from '../schema/shape.js';

const UUID = /^(?:urn:uuid:)?([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/i;

/** A UUID in its stored form: lower case, with no URN prefix. Other text is unchanged. */
export function storedId(text: string): string {
  return UUID.exec(text)?.[1]?.toLowerCase() ?? text;
}

/** Applies `storedId`, in place, to the named members of `values`, and to their operators. */
export function normalizeIds(values: unknown, names: readonly string[]): void {
  if (!isObject(values)) return;
  const stored = (value: unknown): unknown => (typeof value === 'string' ? storedId(value) : value);
  for (const [name, value] of Object.entries(values)) {
    if (!names.includes(name.replace(/\[\w+\]$/, ''))) continue;
    values[name] = Array.isArray(value) ? value.map(stored) : stored(value);
  }
}
