// The format of the files in migrations/. They are never rewritten, so only add to it.
import type { Kysely } from 'kysely';

/**
 * Three types are text with a second column to compare by. `instant` is RFC 3339, compared in UTC.
 * `decimal` is compared as a whole number of its smallest unit, and `caseless` in folded case.
 */
export type ColumnType =
  'text' | 'instant' | 'decimal' | 'caseless' | 'integer' | 'real' | 'boolean' | 'json';

export interface ColumnShape {
  name: string;
  type: ColumnType;
  /** A decimal's number of places. */
  scale?: number;
  nullable?: boolean;
  /** A foreign key to that table's `id`. `restrict` is checked at commit. */
  references?: { table: string; onDelete: 'cascade' | 'restrict' };
  /** For a list of that table's ids. The table `through` repeats them, with foreign keys. */
  links?: { table: string; through: string };
  /** The columns whose text this one repeats in folded case. It has a text index. */
  searches?: string[];
}

export interface IndexShape {
  columns: string[];
  unique?: boolean;
  /** Whether it leaves out soft-deleted rows. */
  live?: boolean;
}

export interface TableShape<Column extends ColumnShape = ColumnShape> {
  name: string;
  /** Besides `id`, `created_at` and `updated_at`, which every table has. */
  columns: Column[];
  indexes: IndexShape[];
}

export interface MigratedColumn extends ColumnShape {
  /** The allowed values of the column, or of each item if it is an array. */
  values?: (string | number | boolean)[];
  /** What a `json` column contains, such as `array of string`. */
  holds?: string;
  /** For `_tenant`, the claim that it holds. */
  claim?: string;
  /** For `_deleted_at`, what can hide a row: `id` for its own delete, or a column to another. */
  hiddenBy?: string[];
  /** Its name before this migration. */
  from?: string;
  /** The values that this migration replaces, each with its new one. */
  renamed?: [from: string | number | boolean, to: string | number | boolean][];
  /** For the changes in a history: the fields that this migration renames. */
  renamedKeys?: [from: string, to: string][];
  /** Whether to remove the duplicates that `renamed` creates in an array. */
  distinct?: boolean;
  /** Whether this migration discards the old values. */
  reset?: boolean;
  /** For rows that this migration leaves without a value. For a `json` column it is JSON text. */
  fill?: string | number | boolean;
}

export interface MigratedTable extends TableShape<MigratedColumn> {
  /** For a table of members: the roles that its rows may have, highest first. */
  roles?: string[];
  /** Whether a hidden row stops this migration, which takes away a way to restore one. */
  noneHidden?: boolean;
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
  /** Whether older builds can still start and run once it has been applied. */
  compatible?: boolean;
  /** Whether it is a data migration. index.ts adds `compatible` and `run` from the user's file. */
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
  /** Whether older builds can work with the migrated rows. */
  compatible: boolean;
  run(db: Kysely<Tables>): Promise<unknown>;
}
