/** One value of a row, as it is stored and as a response shows it. */
export interface RowValue {
  stored: unknown;
  shown: unknown;
}

export function memberOf({ stored, shown }: RowValue, key: string | number): RowValue {
  return { stored: ownProperty(stored, key), shown: ownProperty(shown, key) };
}

function ownProperty(value: unknown, key: string | number): unknown {
  const isThere = typeof value === 'object' && value !== null && Object.hasOwn(value, key);
  return isThere ? (value as Record<string, unknown>)[key] : undefined;
}
