import { sql, type RawBuilder } from 'kysely';
import type { Query } from '../resources/storage.js';
import type { ColumnShape } from './migration.js';
import { comparedName } from './schema.js';
import type { StoredTable } from './stored-table.js';
import type { StoredRow } from './table-reader.js';

export interface SortKey {
  column: ColumnShape;
  descending: boolean;
}

/** The keys end with the id, in the direction of the last, so one index serves both directions. */
export function sortKeys(table: StoredTable, sort: Query<StoredRow>['sort'] = []): SortKey[] {
  const keys: SortKey[] = [];
  let descending = false;
  for (const each of [sort].flat()) {
    descending = each.descending ?? false;
    // A UUID v7 encodes `created_at`, so both sort alike.
    if (each.field === 'id' || each.field === 'created_at') break;
    keys.push({ column: table.column(each.field), descending });
  }
  return [...keys, { column: table.column('id'), descending }];
}

export function orderBy(keys: readonly SortKey[]): RawBuilder<unknown> {
  const terms = keys.map(({ column, descending }) => {
    const order = `${descending ? 'desc' : 'asc'}${column.nullable ? ' nulls last' : ''}`;
    return sql`${sql.id(comparedName(column))} ${sql.raw(order)}`;
  });
  return sql.join(terms);
}
