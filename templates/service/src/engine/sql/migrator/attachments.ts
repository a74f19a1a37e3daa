import { sql, type RawBuilder } from 'kysely';
import type { TableShape } from '../migration.js';
import { indexedNames, indexName, objectName, storedName } from '../schema.js';
import type { Alteration } from './alteration.js';
import { referenceClause, type Ddl } from './ddl.js';

/** An index, or in PostgreSQL a foreign key. Its name changes whenever its definition does. */
interface Attachment {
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
    const create = async (mayHaveRows: boolean): Promise<void> => {
      if (index.unique && mayHaveRows)
        await assertNoDuplicates(ddl, table.name, index.columns, list);
      await ddl.run(sql`create ${kind} ${sql.id(name)} on ${sql.id(table.name)} (${list})`);
    };
    const drop = (): Promise<unknown> => ddl.run(sql`drop index if exists ${sql.id(name)}`);
    return { name, columns: index.columns, create, drop };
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
  return [...indexes, ...references];
}

async function assertNoDuplicates(
  ddl: Ddl,
  table: string,
  columns: string[],
  list: RawBuilder<unknown>,
): Promise<void> {
  const [pair] = await ddl.run(
    sql<{ one: string; other: string }>`select min(id) as one, max(id) as other
      from ${sql.id(table)} where (${list}) = (${list})
      group by ${list} having count(*) > 1 limit 1`,
  );
  if (!pair) return;
  throw new Error(
    `rows of ${table} share their ${columns.join(' and ')}, which must be unique ` +
      `(such as ${pair.one} and ${pair.other}). Change or delete them, then start again.`,
  );
}
