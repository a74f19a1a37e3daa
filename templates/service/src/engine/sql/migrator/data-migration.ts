import { sql, type RawBuilder } from 'kysely';
import type { MigratedTable, Migration } from '../migration.js';
import { storedName } from '../schema.js';
import type { Ddl } from './ddl.js';
import { refreshDerived } from './derived.js';

interface Link {
  label: string;
  cascades: boolean;
  /** The `from` and `where` that select rows whose target is gone. */
  orphans: RawBuilder<unknown>;
}

/** Runs the user's data migration, and enforces foreign keys as they are outside a migration. */
export async function runDataMigration(
  ddl: Ddl,
  run: NonNullable<Migration['run']>,
  tables: readonly MigratedTable[],
): Promise<void> {
  if (!ddl.isSqlite) await ddl.run(sql`set constraints all deferred`);
  // The step's types were generated from these same tables.
  await run(ddl.db as never);

  // SQLite migrates with foreign keys off, and cannot turn them on inside the transaction.
  const links = ddl.isSqlite ? tables.flatMap(linksOf) : [];
  for (let deleted = true; deleted;) {
    deleted = false;
    for (const { orphans } of links.filter(({ cascades }) => cascades)) {
      if ((await ddl.run(sql`delete ${orphans} returning id`)).length > 0) deleted = true;
    }
  }
  for (const table of tables) await refreshDerived(ddl, table);
  if (!ddl.isSqlite) await ddl.run(sql`set constraints all immediate`);
  for (const { label, orphans } of links.filter(({ cascades }) => !cascades)) {
    const [row] = await ddl.run(sql<{ id: string }>`select id ${orphans} limit 1`);
    if (row) throw new Error(`${label} of the row ${row.id} would refer to nothing.`);
  }
}

function linksOf({ name: table, columns }: MigratedTable): Link[] {
  return columns.flatMap((column) => {
    if (!column.references) return [];
    const [name, target] = [sql.id(storedName(column)), sql.id(column.references.table)];
    return {
      label: `${table}.${column.name}`,
      cascades: column.references.onDelete === 'cascade',
      orphans: sql`from ${sql.id(table)}
        where ${name} is not null and ${name} not in (select id from ${target})`,
    };
  });
}
