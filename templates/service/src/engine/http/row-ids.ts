import { isObject } from '../schema/shape.js';

const UUID = /^(?:urn:uuid:)?([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/i;

/** A UUID in its stored form: lower case, with no URN prefix. Other text is unchanged. */
export function storedId(text: string): string {
  return UUID.exec(text)?.[1]?.toLowerCase() ?? text;
}

/** Applies `storedId`, in place, to the named members of `values`. */
export function normalizeIds(values: unknown, names: readonly string[]): void {
  if (!isObject(values)) return;
  for (const name of names) {
    const value = values[name];
    if (typeof value === 'string') values[name] = storedId(value);
  }
}
