import type { Diagnostic } from '../../diagnostics/diagnostic.js';

/** Collapses repeats of a warning into its first occurrence, with a count. Errors are all kept. */
export function folded(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const groups = new Map<string, { first: Diagnostic; places: Set<string> }>();
  for (const each of diagnostics) {
    const place = `${each.location?.file}:${each.location?.line}:${each.location?.column}`;
    const key = `${each.code} ${each.message} ${each.severity === 'error' ? place : ''}`;
    const group = groups.get(key) ?? { first: each, places: new Set() };
    groups.set(key, group);
    group.places.add(place);
  }
  return [...groups.values()].map(({ first, places: { size } }) => {
    const others = size === 2 ? '1 more place' : `${size - 1} more places`;
    return size === 1
      ? first
      : { ...first, message: `${first.message} The same applies in ${others}.` };
  });
}
