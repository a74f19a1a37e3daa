import type { Location } from '../diagnostics/diagnostic.js';
import { isContainer } from '../json.js';
import type { SpecPath, Specs } from './types.js';

const KINDS = ['transformations', 'effects', 'api', 'openapi'] as const;

export interface SpecChange {
  kind: (typeof KINDS)[number];
  path: SpecPath;
  /** In the newer specs. Absent if the whole file is gone. */
  location?: Location;
}

/** For each spec that differs, its changes from top to bottom. Comments and layout do not count. */
export function specChanges(before: Specs, after: Specs): [SpecChange, ...SpecChange[]][] {
  return KINDS.flatMap((kind) => {
    const [first, ...rest] = [...pathsThatDiffer(before[kind]?.data, after[kind]?.data)].map(
      (path) => ({ kind, path, location: after[kind]?.locate(path, 'key') }),
    );
    return first ? [[first, ...rest]] : [];
  });
}

/** Key order counts as a change, because it affects the generated output. */
function* pathsThatDiffer(was: unknown, is: unknown, path: SpecPath = []): Generator<SpecPath> {
  if (!isContainer(was) || !isContainer(is) || Array.isArray(was) !== Array.isArray(is)) {
    if (was !== is) yield path;
    return;
  }
  const [before, after] = [new Map(Object.entries(was)), new Map(Object.entries(is))];
  const kept = [...before.keys()].filter((key) => after.has(key)).values();
  for (const [key, value] of after) {
    if (!before.has(key) || kept.next().value !== key) yield [...path, key];
    if (before.has(key)) yield* pathsThatDiffer(before.get(key), value, [...path, key]);
  }
  for (const key of before.keys()) if (!after.has(key)) yield [...path, key];
}
