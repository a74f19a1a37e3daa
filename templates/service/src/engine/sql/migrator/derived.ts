// What a repository derives from a row's fields, and SQL alone cannot keep up to date.
import { sql } from 'kysely';
import { linksIn } from '../links.js';
import type { ColumnShape, TableShape } from '../migration.js';
import { storedColumns, storedName, storedNames } from '../schema.js';
import { problemWith, searchText, toCells } from '../values.js';
import { inexact } from './conversion.js';
import type { Ddl } from './ddl.js';
import { rewriteRows } from './rewrite.js';

/** Follows a data migration, which may have changed any field. */
export async function refreshDerived(ddl: Ddl, table: TableShape): Promise<void> {
  for (const column of table.columns) {
    if (column.type === 'decimal' || column.type === 'caseless')
      await refreshCompared(ddl, table, column);
    if (!column.links) continue;
    await ddl.run(sql`delete from ${sql.id(column.links.through)}`);
    await fillLinks(ddl, table, column);
  }
  await refreshSearch(ddl, table);
}

export async function refreshSearch(ddl: Ddl, { name: table, columns }: TableShape): Promise<void> {
  const search = columns.find(({ searches }) => searches);
  if (!search?.searches) return;
  const sources = search.searches.map((name) => storedName({ name, type: 'text' }));
  const rewrite = { table, reads: [search.name, ...sources], writes: [search] };
  await rewriteRows(ddl, `Fills ${table}.${search.name}`, rewrite, (row) => {
    const text = searchText(sources.map((name) => row[name]));
    return text === row[search.name] ? undefined : [text];
  });
}

/** Throws, and names a row, if a list has an id that refers to nothing. */
export async function fillLinks(ddl: Ddl, table: TableShape, column: ColumnShape): Promise<void> {
  if (!column.links) return;
  const links = linksIn(table.name, column, !ddl.isSqlite);
  const [broken] = await ddl.run(
    sql<{ row_id: string }>`select row_id from (${links}) as "$link" where not exists
      (select 1 from ${sql.id(column.links.table)} as "$to"
        where "$to".id = "$link".target_id) limit 1`,
  );
  if (broken) {
    throw new Error(
      `${table.name}.${column.name} of the row ${broken.row_id} would refer to nothing.`,
    );
  }
  await ddl.run(sql`insert into ${sql.id(column.links.through)} (row_id, target_id) ${links}`);
}

function refreshCompared(
  ddl: Ddl,
  { name: table }: TableShape,
  column: ColumnShape,
): Promise<void> {
  const reads = storedNames(column);
  const rewrite = { table, reads, writes: storedColumns(column) };
  return rewriteRows(ddl, `Fills ${table}.${reads.at(-1)}`, rewrite, (row) => {
    const stored = reads.map((name) => row[name]);
    if (stored[0] !== null && problemWith(column, stored[0])) throw inexact(table, column, row.id);
    const cells = toCells(column, stored[0]);
    return String(cells) === String(stored) ? undefined : cells;
  });
}
