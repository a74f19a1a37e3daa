// The format of the files in migrations/. Those are never rewritten, so it may only grow.
import type { Kysely } from 'kysely';

/** `instant` is RFC 3339 text, kept as sent and compared as a point in time. */
export type ColumnType = 'text' | 'instant' | 'integer' | 'real' | 'boolean' | 'json';

export interface ColumnShape {
  name: string;
  type: ColumnType;
  nullable?: boolean;
  /** Holds the `id` of a row of that table. `restrict` is checked when the transaction commits. */
  references?: { table: string; onDelete: 'cascade' | 'restrict' };
}

export interface IndexShape {
  columns: string[];
  unique?: boolean;
}

export interface TableShape<Column extends ColumnShape = ColumnShape> {
  name: string;
  /** Beyond `id`, `created_at` and `updated_at`, which every table has. */
  columns: Column[];
  indexes: IndexShape[];
}

export interface MigratedColumn extends ColumnShape {
  /** The only values that it, or each item of its array, holds. */
  values?: (string | number | boolean)[];
  /** What a `json` column holds, such as `array of string`. */
  holds?: string;
  /** Its name before this migration. */
  from?: string;
  /** The values that this migration replaces, each with its new one. */
  renamed?: [from: string | number | boolean, to: string | number | boolean][];
  /** Whether items of its array that the renaming makes equal become one. */
  distinct?: boolean;
  /** Whether this migration throws the old values away. */
  reset?: boolean;
  /** For rows that this migration leaves without a value. For a `json` column it is JSON text. */
  fill?: string | number | boolean;
}

export interface MigratedTable extends TableShape<MigratedColumn> {
  /** For a table of members: the roles that its rows may hold, highest first. */
  roles?: string[];
  /** Its name before this migration. */
  from?: string;
}

export interface Migration {
  name: string;
  /** Covers this migration and all before it. */
  checksum: string;
  /** Each new or changed table, as it is afterwards. A column that is not listed is dropped. */
  tables: MigratedTable[];
  drop?: string[];
  /** Whether builds from before it can start and run on a database that has had it. */
  compatible?: boolean;
  /** Whether it is a step of the user's. index.ts gives it that step's `compatible` and `run`. */
  data?: boolean;
  run?: (db: never) => Promise<unknown>;
}

/**
 * A step of your own, in `src/custom/migrations/`. It runs once for each database, in the same
 * transaction as the migrations around it.
 *
 * @example
 * export const migration: DataMigration<Tables> = {
 *   compatible: true,
 *   async run(db) {
 *     await db.updateTable('task').set({ priority: 5 }).where('title', 'like', '%!').execute();
 *   },
 * };
 */
export interface DataMigration<Tables> {
  /** Whether builds from before it can work with the rows as it leaves them. */
  compatible: boolean;
  run(db: Kysely<Tables>): Promise<unknown>;
}
