// What changes to a resource's tenants, soft delete and history mean for its stored rows.
import { historyTable } from '../model/api/tables.js';
import type { Table } from '../model/table.js';
import type { StoredColumn, StoredTable } from './format.js';
import type { Review } from './review.js';

/** For one of the service's own columns that is dropped. Only a tenant is a loss by itself. */
export function reviewDroppedFeature({ claim }: StoredColumn, table: Table, review: Review): void {
  if (claim === undefined) return;
  const message = `The rows of ${table.name} would lose their tenants, and be open to all of them.`;
  review.loses(table.location, message, 'Keep tenant_claim.');
}

/** Whether the table must have no hidden row, which would be seen again or never be restored. */
export function needsNoneHidden(
  before: StoredTable,
  table: Table,
  renames: ReadonlyMap<string, string>,
  review: Review,
): boolean {
  const had = causesIn(before).map((name) => renames.get(name) ?? name);
  const has = causesIn(table);
  if (String(had.toSorted()) === String(has.toSorted())) return false;
  review.note(`Change what hides the rows of ${table.name}`);
  if (had.every((name) => has.includes(name))) return false;
  const message = `A soft delete may have hidden rows of ${table.name} that could no longer be restored.`;
  review.fails(
    table.location,
    message,
    'Keep soft_delete and on_delete, or purge those rows first.',
  );
  return true;
}

/** The renamed fields of the resource that this history belongs to. Its entries have them by name. */
export function renamedKeysOf(history: Table, changed: readonly StoredTable[]): [string, string][] {
  const owner = changed.find(({ name }) => historyTable(name) === history.name);
  return (owner?.columns ?? []).flatMap(({ from, name }): [string, string][] =>
    from ? [[from, name]] : [],
  );
}

function causesIn({ columns }: StoredTable | Table): string[] {
  return columns.flatMap(({ hiddenBy = [] }) => hiddenBy);
}
