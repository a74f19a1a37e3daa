import { sql } from 'kysely';
import type { Cells } from '../drivers/driver.js';
import type { StoredColumn } from '../schema.js';
import type { Cell } from '../values.js';
import type { Ddl } from './ddl.js';

const BATCH_ROWS = 1000;

interface Rewrite {
  table: string;
  reads: readonly string[];
  writes: readonly StoredColumn[];
}

/** Sets columns to what `cellsFor` makes of each row. It returns undefined to leave a row alone. */
export async function rewriteRows(
  ddl: Ddl,
  purpose: string,
  { table: name, reads, writes }: Rewrite,
  cellsFor: (row: Cells) => Cell[] | undefined,
): Promise<void> {
  const table = sql.id(name);
  const selection = sql.join(['id', ...reads].map((column) => sql.id(column)));
  const settings = writes.map(({ name, type }, at) => {
    const value = sql`"$new".${sql.id(`column${at + 2}`)}`;
    return sql`${sql.id(name)} = cast(${value} as ${ddl.castType(type)})`;
  });
  ddl.note(`${purpose}, ${BATCH_ROWS} rows at a time`);
  for (let last: unknown = ''; ;) {
    const rows: Cells[] = await ddl.run(
      sql<Cells>`select ${selection} from ${table}
        where id > ${last} order by id limit ${BATCH_ROWS}`,
    );
    const previous = last;
    last = rows.at(-1)?.id;
    if (last === undefined) return;
    const tuples = rows.flatMap((row) => {
      const cells = cellsFor(row);
      return cells ? [sql`(${sql.join([row.id, ...cells])})`] : [];
    });
    if (tuples.length === 0) continue;
    // The range keeps a join from reading the whole table for each batch.
    await ddl.run(sql`update ${table} set ${sql.join(settings)}
      from (values ${sql.join(tuples)}) as "$new"
      where ${table}.id = "$new".column1 and ${table}.id > ${previous} and ${table}.id <= ${last}`);
  }
}
