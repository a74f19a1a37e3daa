import { sql } from 'kysely';
import { StartError } from '../../runtime/start-error.js';
import type { MigratedTable, Migration, TableShape } from '../migration.js';
import type { Feature } from '../repository.js';
import { ROW_COLUMNS, storedNames, type TableDefinition } from '../schema.js';
import type { TableChange } from './apply.js';
import type { Ddl } from './ddl.js';

/** What a build expects of its database. */
export interface DatabaseSchema {
  tables: readonly TableDefinition[];
  migrations: readonly Migration[];
  /** By table, what extends its repository. */
  features?: Readonly<Record<string, readonly Feature[]>>;
  /**
   * The tables of jobs and idempotency keys. Their migrations are outside the numbered history,
   * which all versions of a service share, and which older builds must still recognize.
   */
  systemTables?: readonly TableShape[];
}

/** A row of `_migrations`. Rows from older releases have no `compatible`. */
export interface Applied {
  name: string;
  checksum: string;
  applied_at: string;
  compatible?: number | null;
}

export interface Pending extends Pick<Migration, 'name' | 'compatible' | 'run'> {
  /** Its position in the history. A system table's migration has none. */
  record?: { position: number; checksum: string };
  changes: TableChange[];
  dropped: MigratedTable[];
  /** For a data migration, the tables that it runs on. */
  tables?: MigratedTable[];
}

export interface MigrationState {
  applied: Applied[];
  pending: Pending[];
  /** The columns of `_migrations`, if it exists. */
  historyColumns: ReadonlySet<string> | undefined;
}

/** Read-only, so the service needs no DDL rights on a database that is up to date. */
export async function readState(ddl: Ddl, schema: DatabaseSchema): Promise<MigrationState> {
  const existing = await ddl.columnsByTable();
  const historyColumns = existing.get('_migrations');
  const applied = historyColumns
    ? await ddl.run(sql<Applied>`select * from _migrations order by position`)
    : [];

  const pending: Pending[] = [];
  const tables = new Map<string, MigratedTable>();
  for (const [position, migration] of schema.migrations.entries()) {
    const steps = advance(tables, migration);
    if (position < applied.length) continue;
    const { name, checksum, compatible, run } = migration;
    const record = { position, checksum };
    pending.push({ name, compatible, run, record, ...steps, tables: run && [...tables.values()] });
  }
  for (const after of schema.systemTables ?? []) {
    if (existing.has(after.name)) continue;
    const name = `system${after.name.replaceAll('_', '-')}`;
    pending.push({ name, compatible: true, changes: [{ before: undefined, after }], dropped: [] });
  }
  return { applied, pending, historyColumns };
}

/** Rejects a database with a different history, or with a newer, incompatible migration. */
export function checkHistory({ applied }: MigrationState, { migrations }: DatabaseSchema): void {
  for (const [position, { name, checksum, compatible }] of applied.entries()) {
    const known = migrations[position];
    if (!known && !compatible) {
      throw new StartError(
        `The database is newer than this service: it has had migration ${name}, which is not ` +
          'compatible with older builds. Run the newer service, or restore a database backup.',
      );
    }
    if (known && known.checksum !== checksum) {
      throw new StartError(
        `The database has another history than this service: it has had ${name} (${checksum}) ` +
          `where the service has ${known.name} (${known.checksum}). ` +
          'Restore the migrations that created it, or point DATABASE_URL at another database.',
      );
    }
  }
}

/** Reports what was dropped or renamed by hand, which would otherwise fail at request time. */
export async function checkColumns(ddl: Ddl, schema: DatabaseSchema): Promise<void> {
  const existing = await ddl.columnsByTable();
  const missing = [...schema.tables, ...(schema.systemTables ?? [])].flatMap((table) => {
    const found = existing.get(table.name);
    if (!found) return [`the table ${table.name}`];
    return [...ROW_COLUMNS, ...table.columns]
      .flatMap(storedNames)
      .filter((column) => !found.has(column))
      .map((column) => `the column ${table.name}.${column}`);
  });
  if (missing.length === 0) return;
  throw new StartError(
    `The database lacks ${missing.join(', ')}, which its migrations made. Put back what was ` +
      'removed by hand, and change the schema through the spec.',
  );
}

/** Applies one migration to `tables`, and returns what changed. */
function advance(
  tables: Map<string, MigratedTable>,
  { tables: changed, drop = [] }: Migration,
): Pick<Pending, 'changes' | 'dropped'> {
  const dropped = drop.flatMap((name) => tables.get(name) ?? []);
  const gone = new Set([...drop, ...changed.map(({ from }) => from)]);
  const changes = changed.map((after) => ({
    before: after.from || !gone.has(after.name) ? tables.get(after.from ?? after.name) : undefined,
    after,
  }));
  for (const name of gone) if (name) tables.delete(name);
  for (const table of changed) tables.set(table.name, table);
  return { changes, dropped };
}
