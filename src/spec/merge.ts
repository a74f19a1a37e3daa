import { stringify } from 'yaml';
import { entryOf, isContainer, isRecord, type Mapping } from '../json.js';
import { positionOf, removeEntry, setEntry } from './reader/positions.js';

/** The lists whose entries are merged, and the key that pairs them. */
const IDENTITY_KEYS = new Map([
  ['transformations', 'id'],
  ['error_types', 'id'],
  ['error_types.variants', 'name'],
  ['environment_types', 'id'],
  ['environment_types.fields', 'name'],
]);

/** The lists that are concatenated. Any other list is replaced. */
const CONCATENATED = new Set(['standards']);

/** Later specs win. The result keeps source positions, and shares nothing with its inputs. */
export function mergeSpecs(specs: readonly object[]): Mapping {
  const merged: Mapping = {};
  for (const spec of specs) {
    // A waiver is for its own entry, not for what a later spec makes of it.
    for (const entry of entriesIn(merged)) removeEntry(entry, 'waiver');
    mergeMapping(merged, copyOf(spec) as Mapping, '');
  }
  removeEntry(merged, 'extends');
  return merged;
}

/** The `transformations` of a spec that is not yet validated. A malformed entry is empty. */
export function entriesIn(spec: unknown): Mapping[] {
  const entries = entryOf(spec, 'transformations');
  return Array.isArray(entries) ? entries.map((entry) => (isRecord(entry) ? entry : {})) : [];
}

export function mergedText(data: unknown): string {
  const heading = '# Merged from this spec and what it extends.\n';
  return heading + stringify(data, { lineWidth: 0, aliasDuplicateObjects: false });
}

function copyOf(value: unknown): unknown {
  if (!isContainer(value)) return value;
  const copy = Array.isArray(value) ? [] : {};
  for (const [key, entry] of Object.entries(value)) {
    setEntry(copy, key, copyOf(entry), positionOf(value, key));
  }
  return copy;
}

function mergeMapping(base: Mapping, own: Mapping, at: string): void {
  // Listing a standard enables it, even if the base spec disables it.
  if (at === 'transformations') removeEntry(base, 'enabled');
  for (const [key, value] of Object.entries(own)) {
    const inherited = entryOf(base, key);
    const inner = at ? `${at}.${key}` : key;
    const isMerged = IDENTITY_KEYS.has(inner) || CONCATENATED.has(inner);
    if (isMerged && Array.isArray(inherited) && Array.isArray(value)) {
      mergeList(inherited, value, inner);
    } else if (CONCATENATED.has(inner) && Array.isArray(inherited)) {
      // As an entry, the bad value is reported, and cannot clear the list for a later spec.
      setEntry(inherited, inherited.length, value, positionOf(own, key));
    } else if (isRecord(inherited) && isRecord(value)) mergeMapping(inherited, value, inner);
    else setEntry(base, key, value, positionOf(own, key));
  }
}

function mergeList(base: unknown[], own: unknown[], at: string): void {
  const identity = IDENTITY_KEYS.get(at);
  const idOf = (entry: unknown): unknown => identity && entryOf(entry, identity);
  const unpaired = new Map(base.map((entry) => [idOf(entry), entry]));
  own.forEach((entry, index) => {
    const id = idOf(entry);
    const inherited = id === undefined ? undefined : unpaired.get(id);
    unpaired.delete(id);
    if (isRecord(inherited) && isRecord(entry)) mergeMapping(inherited, entry, at);
    else setEntry(base, base.length, entry, positionOf(own, index));
  });
}
