/** One value of a row, as it is stored and as a response shows it. */
export interface Versions {
  stored: unknown;
  shown: unknown;
}

export function versionsAt({ stored, shown }: Versions, key: string | number): Versions {
  return { stored: memberOf(stored, key), shown: memberOf(shown, key) };
}

function memberOf(value: unknown, key: string | number): unknown {
  const isThere = typeof value === 'object' && value !== null && Object.hasOwn(value, key);
  return isThere ? (value as Record<string, unknown>)[key] : undefined;
}
