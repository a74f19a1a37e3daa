import { sql, type RawBuilder } from 'kysely';
import type { ColumnShape, IndexShape, TableShape } from '../migration.js';
import { indexedNames, indexName, objectName, storedName, textIndexName } from '../schema.js';
import type { Alteration } from './alteration.js';
import { referenceClause, type Ddl } from './ddl.js';
import { fillLinks } from './derived.js';
import { createTextIndex, dropTextIndex } from './text-index.js';

/** What can be made again from a table's rows: an index, links, or in PostgreSQL a foreign key. */
interface Attachment {
  /** It changes whenever the definition does. */
  name: string;
  columns: string[];
  create(mayHaveRows: boolean): Promise<unknown>;
  drop(): Promise<unknown>;
}

/** Drops the indexes and foreign keys that an alteration changes or removes. */
export async function detach(ddl: Ddl, alteration: Alteration): Promise<void> {
  const kept = keptBy(ddl, alteration);
  for (const attachment of attachmentsOf(ddl, alteration.before)) {
    if (!kept.has(attachment.name)) await attachment.drop();
  }
}

/** Drops the tables that would outlive this one. */
export async function detachTables(ddl: Ddl, table: TableShape): Promise<void> {
  for (const attachment of tablesOf(ddl, table)) await attachment.drop();
}

export async function attach(ddl: Ddl, table: TableShape, alteration?: Alteration): Promise<void> {
  const kept = alteration && keptBy(ddl, alteration);
  for (const attachment of attachmentsOf(ddl, table)) {
    if (!kept?.has(attachment.name)) await attachment.create(alteration !== undefined);
  }
}

function keptBy(ddl: Ddl, alteration: Alteration): Set<string> {
  const wanted = new Set(attachmentsOf(ddl, alteration.after).map(({ name }) => name));
  const kept = attachmentsOf(ddl, alteration.before).filter(
    ({ name, columns }) => wanted.has(name) && columns.every((column) => alteration.keeps(column)),
  );
  return new Set(kept.map(({ name }) => name));
}

function attachmentsOf(ddl: Ddl, table: TableShape): Attachment[] {
  const indexes = table.indexes.map((index): Attachment => {
    const name = indexName(table, index);
    const list = sql.join(indexedNames(table, index).map((column) => sql.id(column)));
    const kind = sql.raw(index.unique ? 'unique index' : 'index');
    const rows = sql.raw(index.live ? ' where _deleted_at is null' : '');
    const create = async (mayHaveRows: boolean): Promise<void> => {
      if (index.unique && mayHaveRows) await assertNoDuplicates(ddl, table.name, index, list);
      await ddl.run(sql`create ${kind} ${sql.id(name)} on ${sql.id(table.name)} (${list})${rows}`);
    };
    const drop = (): Promise<unknown> => ddl.run(sql`drop index if exists ${sql.id(name)}`);
    return { name: index.live ? `${name} live` : name, columns: index.columns, create, drop };
  });
  const references = table.columns.flatMap((column): Attachment | [] => {
    if (ddl.isSqlite || !column.references) return [];
    const { table: target, onDelete } = column.references;
    const name = objectName('ref', table.name, [column.name, target, onDelete]);
    const clause = referenceClause(column.references);
    const key = sql`foreign key (${sql.id(storedName(column))}) ${clause}`;
    return {
      name,
      columns: [column.name],
      create: () => ddl.alter(table.name, sql`add constraint ${sql.id(name)} ${key}`),
      drop: () => ddl.alter(table.name, sql`drop constraint if exists ${sql.id(name)}`),
    };
  });
  return [...indexes, ...references, ...tablesOf(ddl, table)];
}

function tablesOf(ddl: Ddl, table: TableShape): Attachment[] {
  return table.columns.flatMap((column): Attachment | [] => {
    const { links, searches } = column;
    const columns = [column.name];
    if (links) {
      const drop = (): Promise<unknown> =>
        ddl.run(sql`drop table if exists ${sql.id(links.through)}`);
      const create = (): Promise<void> => createLinks(ddl, table, column, links);
      return { name: `${links.through} ${links.table}`, columns, create, drop };
    }
    if (!searches) return [];
    const create = (): Promise<void> => createTextIndex(ddl, table.name);
    const drop = (): Promise<void> => dropTextIndex(ddl, table.name);
    return { name: `${textIndexName(table.name)} ${searches.join()}`, columns, create, drop };
  });
}

async function createLinks(
  ddl: Ddl,
  table: TableShape,
  column: ColumnShape,
  { through, table: target }: NonNullable<ColumnShape['links']>,
): Promise<void> {
  const [name, text] = [sql.id(through), ddl.type('text')];
  const [key, index] = (['key', 'idx'] as const).map((kind) =>
    sql.id(objectName(kind, through, [])),
  );
  await ddl.run(sql`create table ${name} (
    row_id ${text} not null ${referenceClause({ table: table.name, onDelete: 'cascade' })},
    target_id ${text} not null ${referenceClause({ table: target, onDelete: 'restrict' })},
    constraint ${key} primary key (row_id, target_id))`);
  await ddl.run(sql`create index ${index} on ${name} (target_id, row_id)`);
  await fillLinks(ddl, table, column);
}

async function assertNoDuplicates(
  ddl: Ddl,
  table: string,
  { columns, live }: IndexShape,
  list: RawBuilder<unknown>,
): Promise<void> {
  const rows = sql.raw(live ? ' and _deleted_at is null' : '');
  const [pair] = await ddl.run(
    sql<{ one: string; other: string }>`select min(id) as one, max(id) as other
      from ${sql.id(table)} where (${list}) = (${list})${rows}
      group by ${list} having count(*) > 1 limit 1`,
  );
  if (!pair) return;
  throw new Error(
    `rows of ${table} share their ${columns.join(' and ')}, which must be unique ` +
      `(such as ${pair.one} and ${pair.other}). Change or delete them, then start again.`,
  );
}
