import { isDeepStrictEqual } from 'node:util';
import { isRecord } from '../json.js';

type Package = Record<string, unknown>;

export interface PackageMerge {
  merged: Package;
  /** The entries that stdgen wrote, which are the `base` of the next merge. */
  owned: Package;
  /** Entries where the user's value stays although stdgen has a new one. */
  overrides: { name: string; wanted: unknown }[];
}

/**
 * A three-way merge. What the user added or changed stays; what the tool needs and the user
 * deleted comes back; what the tool no longer needs goes, unless the user changed it or had it first.
 */
export function mergePackage(base: Package, current: Package, wanted: Package): PackageMerge {
  const merged = new Map(Object.entries(current));
  const owned = new Map<string, unknown>();
  const overrides: PackageMerge['overrides'] = [];
  for (const key of new Set([...Object.keys(wanted), ...Object.keys(base)])) {
    const [was, is, next] = [base, current, wanted].map((side) =>
      Object.hasOwn(side, key) ? side[key] : undefined,
    );
    if (isRecord(is) && isRecord(next ?? was)) {
      const inner = mergePackage(recordOf(was), is, recordOf(next));
      const entries = Object.entries(inner.merged);
      // npm keeps these sorted.
      if (/dependencies$/i.test(key)) entries.sort(([one], [other]) => (one < other ? -1 : 1));
      if (entries.length === 0 && next === undefined) merged.delete(key);
      else merged.set(key, Object.fromEntries(entries));
      if (next !== undefined) owned.set(key, inner.owned);
      overrides.push(...inner.overrides.map((each) => ({ ...each, name: `${key}.${each.name}` })));
      continue;
    }
    if (next !== undefined && (was !== undefined || is === undefined)) owned.set(key, next);
    if (is === undefined || isDeepStrictEqual(is, was)) {
      if (next === undefined) merged.delete(key);
      else merged.set(key, next);
    } else if (owned.has(key) && ![was, is].some((value) => isDeepStrictEqual(value, next))) {
      overrides.push({ name: key, wanted: next });
    }
  }
  return { merged: Object.fromEntries(merged), owned: Object.fromEntries(owned), overrides };
}

/** Writes `data` with the indentation and line ends of `like`. */
export function packageText(data: Package, like: string): string {
  const text = `${JSON.stringify(data, null, /^[ \t]+(?=")/m.exec(like)?.[0] ?? 2)}\n`;
  return like.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text;
}

function recordOf(value: unknown): Package {
  return isRecord(value) ? value : {};
}
