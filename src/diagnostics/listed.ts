/** Joins names for a message. A long list ends with "and N more". */
export function listed(names: readonly string[], max = 10): string {
  const rest = names.length > max ? ` and ${names.length - max} more` : '';
  return names.slice(0, max).join(', ') + rest;
}
