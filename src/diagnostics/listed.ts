const MAX_LISTED = 10;

/** Joins names for a message. A long list ends with "and N more". */
export function listed(names: readonly string[]): string {
  const rest = names.length > MAX_LISTED ? ` and ${names.length - MAX_LISTED} more` : '';
  return names.slice(0, MAX_LISTED).join(', ') + rest;
}
