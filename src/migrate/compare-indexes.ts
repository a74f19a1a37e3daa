import type { Table } from '../model/table.js';
import { indexKey } from './describe.js';
import type { StoredTable } from './format.js';
import type { Review } from './review.js';

/** `renames` maps the stored name of each remaining column to its new name. */
export function compareIndexes(
  before: StoredTable,
  after: StoredTable,
  renames: ReadonlyMap<string, string>,
  table: Table,
  review: Review,
): void {
  const old = before.indexes.map((index) => ({
    ...index,
    columns: index.columns.map((name) => renames.get(name) ?? name),
  }));
  const [had, has] = [new Set(old.map(indexKey)), new Set(after.indexes.map(indexKey))];
  for (const key of had) if (!has.has(key)) review.note(`Drop the ${key} of ${after.name}`);
  const kept = new Set(renames.values());
  warnOfMergedValues(before, renames, table, review);
  for (const index of after.indexes.filter((index) => !had.has(indexKey(index)))) {
    review.note(`Add the ${indexKey(index)} to ${after.name}`);
    const implied = old.some(
      ({ columns, unique, live }) =>
        unique && (index.live || !live) && columns.every((name) => index.columns.includes(name)),
    );
    if (!index.unique || implied) continue;
    const fresh = after.columns.filter(
      ({ name }) => index.columns.includes(name) && !kept.has(name),
    );
    // Nulls never violate a unique index.
    if (fresh.some(({ fill }) => fill === undefined)) continue;
    const field = table.columns.find(({ name }) => name === index.columns.at(-1));
    const location = field?.location ?? table.location;
    const label = `${after.name}.${field?.name}`;
    // In a key of several fields, the others may still tell the rows apart.
    const hasOldField = table.columns.some(
      ({ name, schema }) => schema && kept.has(name) && index.columns.includes(name),
    );
    if (fresh.length > 0 && !hasOldField) {
      const message = `The new field ${label} is unique, but stored rows would all get its default.`;
      review.fails(location, message, 'Make it optional, without a default.');
    } else {
      review.mayFail(location, `${label} becomes unique, and stored rows may share a value.`);
    }
  }
}

/** Values that were distinct as plain text may be equal in folded case. */
function warnOfMergedValues(
  before: StoredTable,
  renames: ReadonlyMap<string, string>,
  table: Table,
  review: Review,
): void {
  for (const old of before.columns.filter(({ type }) => type === 'text')) {
    const column = table.columns.find(({ name }) => name === renames.get(old.name));
    if (column?.type !== 'caseless') continue;
    if (!table.indexes.some(({ unique, columns }) => unique && columns.includes(column.name)))
      continue;
    const message = `${table.name}.${column.name} now ignores case, and stored rows may differ only in that.`;
    review.mayFail(column.location, message);
  }
}
