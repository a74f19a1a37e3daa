import { diagnostic, type Diagnostic, type Location } from '../diagnostics/diagnostic.js';

interface Renameable {
  name: string;
  renamedFrom?: string;
  location?: Location;
}

/**
 * Pairs each wanted table or column with the stored one that it replaces. A `renamedFrom` counts
 * only while its own name is free, so it can stay in the spec after the rename.
 */
export function match<Stored extends { name: string }, Wanted extends Renameable>(
  stored: readonly Stored[],
  wanted: readonly Wanted[],
  diagnostics: Diagnostic[],
): { sources: Map<Wanted, Stored>; dropped: Stored[] } {
  const free = new Map(stored.map((item) => [item.name, item]));
  const sources = new Map<Wanted, Stored>();
  const take = (item: Wanted, name: string | undefined): boolean => {
    const source = name === undefined || sources.has(item) ? undefined : free.get(name);
    if (source) sources.set(item, source);
    return source !== undefined && free.delete(source.name);
  };
  // One rename may free the name for the next.
  while (wanted.some((item) => !free.has(item.name) && take(item, item.renamedFrom)));
  for (const item of wanted) take(item, item.name);

  for (const item of wanted.filter((item) => item.renamedFrom && !sources.has(item))) {
    const [rival] = [...sources].find(([, { name }]) => name === item.renamedFrom) ?? [];
    if (!rival || rival.renamedFrom !== item.renamedFrom) continue;
    const message = `Both ${rival.name} and ${item.name} are renamed from ${item.renamedFrom}.`;
    const remedy = 'Keep renamed_from on the one that takes over the stored data.';
    diagnostics.push(diagnostic('migration/ambiguous-rename', item.location, message, remedy));
  }
  return { sources, dropped: [...free.values()] };
}
