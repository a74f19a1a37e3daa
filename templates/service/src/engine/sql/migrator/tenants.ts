import { sql, type RawBuilder } from 'kysely';
import { linksIn } from '../links.js';
import type { ColumnShape, TableShape } from '../migration.js';
import { parentLink, storedName, targetOf } from '../schema.js';
import type { Ddl } from './ddl.js';
import type { Pending } from './state.js';

const REMEDY = 'Set _tenant in a step from `stdgen migration NAME`, then start again.';

/** A step, a new `_tenant` or a new reference may leave a row outside its tenant. */
export function affectsTenants({ run, changes }: Pending): boolean {
  const targetsOf = ({ columns }: TableShape): string =>
    String(columns.flatMap((column) => targetOf(column) ?? []));
  const affects = ({ before, after }: Pending['changes'][number]): boolean =>
    !!before && hasTenant(after) && (!hasTenant(before) || targetsOf(before) !== targetsOf(after));
  return !!run || changes.some(affects);
}

/**
 * Gives a row without a tenant that of its parent, and a history that of its row. Throws if a row
 * is left with none, or refers to another tenant's. Parents come first in `tables`.
 */
export async function settleTenants(ddl: Ddl, tables: readonly TableShape[]): Promise<void> {
  const owned = new Map(tables.filter(hasTenant).map((table) => [table.name, table]));
  for (const table of owned.values()) {
    const name = sql.id(table.name);
    const [, audited] = /^_history_(.+)/.exec(table.name) ?? [];
    if (audited) {
      const own = tenantOf(audited, sql`${name}.row_id`);
      await ddl.run(sql`update ${name} set _tenant = ${own}
        where ${own} is not null and _tenant is distinct from ${own}`);
      continue;
    }
    const link = parentLink(table);
    if (link?.references && owned.has(link.references.table)) {
      const inherited = tenantOf(link.references.table, sql.id(table.name, link.name));
      await ddl.run(sql`update ${name} set _tenant = ${inherited} where _tenant is null`);
    }
    const [row] = await ddl.run(
      sql<{ id: string }>`select id from ${name} where _tenant is null limit 1`,
    );
    if (row) throw new Error(`rows of ${table.name} have no tenant (such as ${row.id}). ${REMEDY}`);
  }
  for (const table of owned.values()) {
    for (const column of table.columns) {
      const target = targetOf(column);
      if (target && owned.has(target)) await assertSameTenant(ddl, table.name, column, target);
    }
  }
}

async function assertSameTenant(
  ddl: Ddl,
  table: string,
  column: ColumnShape,
  target: string,
): Promise<void> {
  const pairs = column.links
    ? linksIn(table, column, !ddl.isSqlite)
    : sql`select id as row_id, ${sql.id(storedName(column))} as target_id from ${sql.id(table)}`;
  const [own, other] = [
    tenantOf(table, sql`"$pair".row_id`),
    tenantOf(target, sql`"$pair".target_id`),
  ];
  const [row] = await ddl.run(
    sql<{ id: string }>`select row_id as id from (${pairs}) as "$pair"
      where ${own} <> ${other} limit 1`,
  );
  if (!row) return;
  const field = `${table}.${column.name} of the row ${row.id}`;
  throw new Error(`${field} refers to a row of another tenant. ${REMEDY}`);
}

function tenantOf(table: string, id: RawBuilder<unknown>): RawBuilder<unknown> {
  return sql`(select "$of"._tenant from ${sql.id(table)} as "$of" where "$of".id = ${id})`;
}

function hasTenant({ columns }: TableShape): boolean {
  return columns.some(({ name }) => name === '_tenant');
}
