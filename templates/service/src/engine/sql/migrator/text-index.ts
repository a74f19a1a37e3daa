// Trigram indexes, which find any run of three characters, so they work for every script.
import { sql } from 'kysely';
import { textIndexName } from '../schema.js';
import type { Ddl } from './ddl.js';

const EVENTS = ['insert', 'update', 'delete'] as const;

export async function createTextIndex(ddl: Ddl, table: string): Promise<void> {
  const statements = ddl.isSqlite ? forSqlite(table) : [forPostgres(table)];
  // The generator limits table names to ASCII letters, digits and `_`.
  for (const statement of statements) await ddl.run(sql.raw(statement));
}

export async function dropTextIndex(ddl: Ddl, table: string): Promise<void> {
  const name = textIndexName(table);
  const objects = ddl.isSqlite
    ? [
        ...EVENTS.map((event) => ['trigger', `${name}$${event}`]),
        ['table', name],
        ['table', `${name}$n`],
      ]
    : [['index', name]];
  for (const [kind = '', object = ''] of objects) {
    await ddl.run(sql`drop ${sql.raw(kind)} if exists ${sql.id(object)}`);
  }
}

/** Without pg_trgm, or the right to install it, a search gives the same rows by a scan. */
function forPostgres(table: string): string {
  return `do $index$ begin
    create extension if not exists pg_trgm schema public;
    execute format('create index %I on %I using gin (_search %s.gin_trgm_ops)',
      '${textIndexName(table)}', '${table}',
      (select extnamespace::regnamespace from pg_extension where extname = 'pg_trgm'));
  exception when insufficient_privilege or undefined_file or feature_not_supported
    or invalid_schema_name then raise warning 'no text index for ${table}: %', sqlerrm;
  end $index$`;
}

/** FTS5 numbers its rows. A table's own `rowid` would not do, since `vacuum` may change it. */
function forSqlite(table: string): string[] {
  const name = textIndexName(table);
  const [index, numbers] = [`"${name}"`, `"${name}$n"`];
  const add = `insert into ${index} (rowid, text)
    select n, new._search from ${numbers} where id = new.id;`;
  const remove = `insert into ${index} (${index}, rowid, text)
    select 'delete', n, old._search from ${numbers} where id = old.id;`;
  const bodies = {
    insert: `insert into ${numbers} (id) values (new.id); ${add}`,
    update: `${remove} ${add}`,
    delete: `${remove} delete from ${numbers} where id = old.id;`,
  };
  return [
    `create table ${numbers} (n integer primary key, id text not null unique) strict`,
    `create virtual table ${index} using fts5(text, content = '', detail = none, columnsize = 0,
      tokenize = 'trigram case_sensitive 1')`,
    `insert into ${numbers} (id) select id from "${table}"`,
    `insert into ${index} (rowid, text)
      select "$n".n, _search from ${numbers} as "$n" join "${table}" using (id) order by 1`,
    ...EVENTS.map(
      (event) => `create trigger "${name}$${event}"
        after ${event === 'update' ? 'update of _search' : event} on "${table}"
        begin ${bodies[event]} end`,
    ),
  ];
}
