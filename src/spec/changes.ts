import type { Location } from '../diagnostics/diagnostic.js';
import { differences } from './differences.js';
import type { SpecDocument, Specs } from './types.js';

const KINDS = ['transformations', 'effects', 'api', 'openapi'] as const;

/** What is compared of a project's specs. It is JSON, so an app's record can keep it. */
export type SpecData = Partial<Record<(typeof KINDS)[number] | 'waivers' | 'copied', unknown>>;

export interface SpecChange {
  kind: (typeof KINDS)[number];
  /** The keys, ids and names that lead to it. */
  names: string[];
  /** Such as `config.level of logging has changed from "info" to "warn"`. */
  description: string;
  /** In the newer specs. Absent if the whole file is gone. */
  location?: Location;
}

export function specData(specs: Specs): SpecData {
  const data = KINDS.map((kind): [string, unknown] => [kind, specs[kind]?.data]);
  const copied = Object.fromEntries([...specs.copied].map(([file, { text }]) => [file, text]));
  return { ...Object.fromEntries(data), waivers: inheritedWaivers(specs).data, copied };
}

/** Every change, from top to bottom. Comments and layout do not count, but order does. */
export function specChanges(before: SpecData, after: Specs): SpecChange[] {
  return [
    ...KINDS.flatMap((kind) => changesIn(kind, before[kind], after[kind])),
    ...changesIn('transformations', before.waivers, inheritedWaivers(after)),
  ];
}

function changesIn(
  kind: SpecChange['kind'],
  was: unknown,
  document: SpecDocument<unknown> | undefined,
): SpecChange[] {
  // One edit can be reached by several paths, through a `$ref` or an alias.
  const byEdit = new Map<string, SpecChange>();
  for (const [{ names, path }, what] of differences(was, document?.data)) {
    const location = document?.locate(path, 'key');
    const description = `${subjectOf(kind, names)} ${mayBeSecret(names) ? 'has changed' : what}`;
    const edit = [location?.file, location?.line, location?.column, names.at(-1), what].join();
    byEdit.set(edit, { kind, names, description, location });
  }
  return [...byEdit.values()];
}

/** The merged spec has only the project's own waivers. */
function inheritedWaivers({ clauses, transformations }: Specs): SpecDocument<unknown> {
  const found = clauses?.inherited.filter(({ data }) => data.transformations[0].waiver) ?? [];
  const entries = found.flatMap(({ data }) => data.transformations);
  return {
    data: { waivers: entries.map(({ id, waiver }) => ({ id, waiver })) },
    locate: ([, index, ...rest], part) =>
      found[Number(index)]?.locate(['transformations', 0, ...rest], part) ??
      transformations.locate([]),
  };
}

function subjectOf(kind: SpecChange['kind'], names: string[]): string {
  const [list, id, ...keys] = names;
  const isStandard = kind === 'transformations' && (list === kind || list === 'waivers');
  if (!isStandard || id === undefined) {
    return names.length > 0 ? `${names.join('.')} in ${kind}.yaml` : `${kind}.yaml`;
  }
  const standard = list === 'waivers' ? `The inherited waiver for ${id}` : `The standard ${id}`;
  return keys.length > 0 ? `${keys.join('.')} of ${id}` : standard;
}

/** The default of a setting, which may be marked as secret. */
function mayBeSecret(names: string[]): boolean {
  return names[0] === 'environment_types' && names.at(-1) === 'default';
}
