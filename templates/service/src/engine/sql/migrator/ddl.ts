import { sql, type Kysely, type RawBuilder } from 'kysely';
import { kyselyOver, type AnyTables, type Driver, type Execute } from '../drivers/driver.js';
import type { ColumnShape, ColumnType, TableShape } from '../migration.js';
import { objectName, ROW_COLUMNS, storedColumns, storedNames } from '../schema.js';

type Sql = RawBuilder<unknown>;

/** The name prefix of a column that a migration is replacing. */
export const SET_ASIDE = '$old';

/** The other types are text in both, so that they are kept as they were written. */
const TYPES: Record<Driver['name'], Partial<Record<ColumnType, string>>> = {
  sqlite: { integer: 'integer', real: 'real', boolean: 'int' },
  postgres: { integer: 'bigint', real: 'double precision', boolean: 'boolean' },
};

/** Runs schema changes in the dialect of one database. */
export class Ddl {
  readonly db: Kysely<AnyTables>;
  readonly isSqlite: boolean;

  constructor(
    private readonly driver: Driver,
    execute: Execute,
    /** Receives a description of work that a preview cannot show as one statement. */
    readonly note: (text: string) => void = () => undefined,
  ) {
    this.db = kyselyOver(driver, execute);
    this.isSqlite = driver.name === 'sqlite';
  }

  async run<Result>(statement: RawBuilder<Result>): Promise<Result[]> {
    return (await statement.execute(this.db)).rows;
  }

  async alter(table: string, action: Sql): Promise<void> {
    await this.run(sql`alter table ${sql.id(table)} ${action}`);
  }

  /** The columns that exist in the database, including those that no migration created. */
  async columnsByTable(): Promise<Map<string, Set<string>>> {
    type Found = { owner: string; name: string };
    const found = await this.run(
      this.isSqlite
        ? sql<Found>`select t.name as owner, c.name
            from sqlite_schema t, pragma_table_info(t.name) c
            where t.type = 'table' and t.rootpage > 0`
        : sql<Found>`select relname as owner, attname as name
            from pg_class join pg_attribute on attrelid = pg_class.oid
            where relkind in ('r', 'p', 'v', 'f') and relnamespace <> 'pg_catalog'::regnamespace
              and attnum > 0 and not attisdropped and pg_table_is_visible(pg_class.oid)`,
    );
    const tables = new Map<string, Set<string>>();
    for (const { owner, name } of found)
      tables.set(owner, (tables.get(owner) ?? new Set<string>()).add(name));
    return tables;
  }

  castType(type: ColumnType): Sql {
    return sql.raw(TYPES[this.driver.name][type] ?? 'text');
  }

  /** Text is ordered by its bytes, as in SQLite, whatever the server's locale. */
  type(type: ColumnType): Sql {
    const isText = !TYPES[this.driver.name][type];
    return isText && !this.isSqlite ? sql`text collate "C"` : this.castType(type);
  }

  /** PostgreSQL gets its references later, once every table exists. SQLite cannot add any. */
  async createTable(table: TableShape, defaults?: ReadonlyMap<string, string>): Promise<void> {
    const columns = [...ROW_COLUMNS, ...table.columns].flatMap((column) =>
      storedColumns(column).map(({ name, type }) => {
        const parts = [sql.id(name), this.type(type)];
        if (!column.nullable) parts.push(sql`not null`);
        if (defaults?.has(name)) parts.push(sql.raw(`default (${defaults.get(name)})`));
        if (this.isSqlite && column.references) parts.push(referenceClause(column.references));
        return sql.join(parts, sql` `);
      }),
    );
    const key = sql.id(objectName('key', table.name, ['id']));
    const body = sql`${sql.join(columns)}, constraint ${key} primary key (id)`;
    const strict = sql.raw(this.isSqlite ? ' strict' : '');
    await this.run(sql`create table ${sql.id(table.name)} (${body})${strict}`);
  }

  /** PostgreSQL drops tables that refer to each other only in a single statement. */
  async dropTables(names: readonly string[]): Promise<void> {
    const groups = this.isSqlite || names.length === 0 ? names.map((name) => [name]) : [names];
    for (const group of groups) {
      await this.run(sql`drop table ${sql.join(group.map((name) => sql.id(name)))}`);
    }
  }

  async renameTable(from: string, to: string): Promise<void> {
    await this.alter(from, sql`rename to ${sql.id(to)}`);
    if (this.isSqlite) return;
    const [oldKey, newKey] = [from, to].map((name) => sql.id(objectName('key', name, ['id'])));
    await this.alter(to, sql`rename constraint ${oldKey} to ${newKey}`);
  }

  /** SQLite's way to change constraints: copy the rows to a new table, which takes the old name. */
  async rebuild(table: TableShape): Promise<void> {
    const draft = `${table.name}$new`;
    const [name, columns] = [sql.id(table.name), [...ROW_COLUMNS, ...table.columns]];
    const list = sql.join(columns.flatMap(storedNames).map((column) => sql.id(column)));
    const attached = await this.#attachedTo(table.name);
    const defaults = await this.run(
      sql<{ name: string; value: string }>`select name, dflt_value as value
        from pragma_table_info(${table.name}) where dflt_value is not null`,
    );
    const byColumn = new Map(defaults.map(({ name, value }) => [name, value]));
    await this.createTable({ ...table, name: draft }, byColumn);
    await this.run(sql`insert into ${sql.id(draft)} (${list}) select ${list} from ${name}`);
    await this.run(sql`drop table ${name}`);
    // Otherwise a view of the table, which is missing for the moment, would stop the renaming.
    await this.run(sql`pragma legacy_alter_table = on`);
    await this.renameTable(draft, table.name);
    await this.run(sql`pragma legacy_alter_table = off`);
    for (const definition of attached) await this.run(sql.raw(definition));
  }

  /**
   * The SQL of a table's indexes and triggers. As in PostgreSQL, dropping a column drops its
   * indexes, but fails if a view or a trigger uses it.
   */
  async #attachedTo(table: string): Promise<string[]> {
    const objects = await this.run(
      sql<{ type: string; name: string; sql: string }>`select type, name, sql from sqlite_schema
        where type <> 'table' and sql is not null and (tbl_name = ${table} or type = 'view')`,
    );
    const isStale = (object: { sql: string }): boolean => object.sql.includes(`"${SET_ASIDE}`);
    const user = objects.find((object) => object.type !== 'index' && isStale(object));
    if (user) throw new Error(`the ${user.type} ${user.name} uses a dropped column of ${table}.`);
    return objects
      .filter((object) => object.type !== 'view' && !isStale(object))
      .map(({ sql }) => sql);
  }
}

/** `restrict` is deferred, so that rows that refer to each other can be deleted together. */
export function referenceClause({ table, onDelete }: NonNullable<ColumnShape['references']>): Sql {
  const rule = onDelete === 'cascade' ? 'on delete cascade' : 'deferrable initially deferred';
  return sql`references ${sql.id(table)} (id) ${sql.raw(rule)}`;
}
