import { ACCOUNTS_TABLE, ROLES_TABLE } from '../model/accounts.js';
import { historyTable } from '../model/api/tables.js';
import type { Table } from '../model/table.js';
import { addColumn, changeColumn, targetOf } from './compare-columns.js';
import { needsNoneHidden, renamedKeysOf, reviewDroppedFeature } from './compare-features.js';
import { compareIndexes } from './compare-indexes.js';
import { describeTable } from './describe.js';
import type { Steps, StoredColumn, StoredTable } from './format.js';
import { match } from './matching.js';
import type { Review } from './review.js';

/** The steps from the stored tables to the wanted ones. */
export function compareTables(stored: StoredTable[], specified: Table[], review: Review): Steps {
  const wanted = withoutStaleRenames(stored, specified);
  const { sources, dropped } = match(stored, wanted, review.diagnostics);
  const newNames = new Map([...sources].map(([table, source]) => [source.name, table.name]));
  const added = wanted.filter((table) => !sources.has(table));

  const tables: StoredTable[] = [];
  for (const table of wanted) {
    const before = sources.get(table);
    if (!before) {
      review.note(`Create ${table.name}`);
      const resource = resourceOf(table);
      if (resource && !added.some(({ name }) => name === resource)) {
        review.note(`Make the creator of each row of ${resource} its ${table.roles?.[0]}`);
      }
      tables.push(describeTable(table));
      continue;
    }
    const notes = review.summary.length;
    const after = changeTable(before, table, newNames, review);
    // A history comes after its resource's table.
    const renamedKeys = ownerOf(table.name) ? renamedKeysOf(table, tables) : [];
    if (renamedKeys.length > 0) {
      review.note(`Rename the same in ${table.name}`);
      after.columns = after.columns.map((each) =>
        each.name === 'changes' ? { ...each, renamedKeys } : each,
      );
    }
    const followsRename = before.columns.some((column) => {
      const target = targetOf(column);
      return target !== undefined && newNames.get(target) !== target;
    });
    if (review.summary.length > notes || followsRename) tables.push(after);
  }

  for (const table of dropped) {
    review.note(`Drop ${table.name}`);
    const resource = resourceOf(table);
    const kept = wanted.find(({ name }) => name === newNames.get(resource ?? ''));
    if (kept) {
      review.loses(kept.location, `${kept.name} would lose its members.`, 'Keep its roles.');
    } else if (table.name.startsWith(historyTable(''))) {
      const owner = wanted.find(({ name }) => name === newNames.get(ownerOf(table.name)));
      if (owner)
        review.loses(owner.location, `${owner.name} would lose its history.`, 'Keep audit.');
    } else if (table.name === ROLES_TABLE) {
      const accounts = wanted.find(({ name }) => name === ACCOUNTS_TABLE);
      if (accounts)
        review.loses(accounts.location, 'Accounts would lose their roles.', 'Keep accounts.roles.');
    } else if (!resource && table.name !== '_refresh_tokens') {
      const candidate = added.find(({ name }) => !name.startsWith('_'));
      review.loses(
        (candidate ?? wanted.find(({ location }) => location))?.location,
        `The table ${table.name} is no longer in the spec, so all its rows would be deleted.`,
        table.name === ACCOUNTS_TABLE
          ? 'Keep the accounts section.'
          : 'If its resource was renamed, give the new one renamed_from with the old name.',
      );
    }
  }
  return { tables, drop: dropped.length > 0 ? dropped.map(({ name }) => name) : undefined };
}

/** For a table of members or of history, the name of its resource's table. */
function ownerOf(table: string): string {
  return /^_(?:members|history)_(.+)/.exec(table)?.[1] ?? '';
}

/** A table of members or of history is renamed only in the migration that renames its resource. */
function withoutStaleRenames(stored: StoredTable[], tables: Table[]): Table[] {
  const { sources } = match(stored, tables, []);
  const unmoved = new Set(
    [...sources].filter(([table, source]) => table.name === source.name).map(([{ name }]) => name),
  );
  return tables.map((table) =>
    unmoved.has(ownerOf(table.name)) ? { ...table, renamedFrom: undefined } : table,
  );
}

/** `newNames` maps the stored name of each remaining table to its new name. */
function changeTable(
  before: StoredTable,
  table: Table,
  newNames: ReadonlyMap<string, string>,
  review: Review,
): StoredTable {
  const { name, location } = table;
  if (before.name !== name) review.note(`Rename ${before.name} to ${name}`);
  const { sources, dropped } = match(before.columns, table.columns, review.diagnostics);
  const columns = table.columns.map((column) => {
    const old = sources.get(column);
    const located = { ...column, location: column.location ?? location };
    if (!old) return addColumn(name, located, review);
    return changeColumn(name, old, newNames.get(targetOf(old) ?? ''), located, review);
  });

  const candidate = table.columns.find((column) => column.schema && !sources.has(column));
  for (const column of dropped) {
    review.note(`Drop ${name}.${column.name}`);
    if (column.name.startsWith('_')) {
      reviewDroppedFeature(column, table, review);
      continue;
    }
    const message = `${name}.${column.name} is no longer in the spec, so its values would be deleted.`;
    review.loses(candidate?.location ?? location, message, remedyForDrop(column, candidate?.name));
  }

  const from = before.name === name ? undefined : before.name;
  const after = { ...describeTable(table), from, columns };
  const renames = new Map([...sources].map(([column, old]) => [old.name, column.name]));
  compareIndexes(before, after, renames, table, review);
  compareRoles(before, table, review);
  return needsNoneHidden(before, table, renames, review) ? { ...after, noneHidden: true } : after;
}

function remedyForDrop({ name, references }: StoredColumn, candidate = 'the new field'): string {
  if (references?.onDelete === 'cascade') return 'Keep the parent.';
  return `If it was renamed, give ${candidate} "renamed_from: ${name}".`;
}

function compareRoles({ roles: had = [] }: StoredTable, table: Table, review: Review): void {
  const { roles = [], location } = table;
  if (had.join('\n') === roles.join('\n')) return;
  const resource = resourceOf(table);
  review.note(`Change the roles of ${resource} to ${roles.join(', ')}`);
  if (had[0] !== roles[0]) {
    const message = `The highest role of ${resource} changes, so each "${had[0]}" would become "${roles[0]}".`;
    review.loses(location, message, `Keep "${had[0]}" first.`);
  }
  for (const role of had.slice(1).filter((role) => !roles.includes(role))) {
    const message = `The members of ${resource} with the role "${role}" would be removed.`;
    review.loses(location, message, 'Keep the role.');
  }
}

/** For a table of members, the table whose rows they belong to. */
function resourceOf({ roles, columns }: Table | StoredTable): string | undefined {
  return roles && columns.find(({ name }) => name === 'row_id')?.references?.table;
}
