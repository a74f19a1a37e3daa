import { historyTable } from '../model/api/tables.js';
import { indexKey } from './describe.js';
import type { Steps, StoredColumn, StoredTable } from './format.js';

/**
 * Whether an older build can keep running after these steps: its reads return what it expects, and
 * its writes leave rows that the newer build can use.
 */
export function isCompatible(stored: readonly StoredTable[], { tables, drop }: Steps): boolean {
  const byName = new Map(stored.map((table) => [table.name, table]));
  const fits = (after: StoredTable): boolean => {
    const before = byName.get(after.name);
    if (after.from) return false;
    if (before) return onlyGrows(before, after);
    // An older build would write without a history, or create rows that have no members.
    if (stored.some(({ name }) => historyTable(name) === after.name)) return false;
    const parents = after.roles ? after.columns.map(({ references }) => references?.table) : [];
    return !parents.some((name) => byName.has(name ?? ''));
  };
  return !drop && tables.every(fits);
}

function onlyGrows(before: StoredTable, after: StoredTable): boolean {
  const old = new Map(before.columns.map((column) => [column.name, column]));
  const indexes = new Set(after.indexes.map(indexKey));
  const added = after.columns.filter(({ name }) => !old.has(name));
  return (
    after.columns.length === old.size + added.length &&
    after.columns.every((column) => takesOldWrites(old.get(column.name), column)) &&
    before.indexes.every((index) => !index.unique || indexes.has(indexKey(index))) &&
    (before.roles ?? []).every((role, rank) => after.roles?.[rank] === role) &&
    // Every row of the older build would get the same default.
    !added.some(({ name, nullable }) => !nullable && isUnique(after, name))
  );
}

function takesOldWrites(before: StoredColumn | undefined, after: StoredColumn): boolean {
  if (after.from || after.reset) return false;
  // An older build would neither fill the service's own columns nor heed them.
  if (!before && after.name.startsWith('_')) return false;
  // Nor would it make the links for a list's default.
  if (!before && after.links && !['[]', undefined].includes(after.fill as string)) return false;
  if (!before) return after.nullable ?? after.fill !== undefined;
  const shapeOf = (column: StoredColumn): string => {
    const { type, scale, holds, nullable, references, links, searches, claim, hiddenBy } = column;
    const target = [references?.table, references?.onDelete, links?.table];
    return JSON.stringify([
      type,
      scale,
      holds,
      nullable,
      target,
      searches,
      claim,
      hiddenBy?.toSorted(),
    ]);
  };
  const { values } = after;
  const keepsValues = !values || before.values?.every((value) => values.includes(value));
  return shapeOf(before) === shapeOf(after) && Boolean(keepsValues);
}

function isUnique({ indexes }: StoredTable, column: string): boolean {
  return indexes.some(({ unique, columns }) => unique && columns.includes(column));
}
