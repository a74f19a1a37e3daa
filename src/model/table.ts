import type { Location } from '../diagnostics/diagnostic.js';
import type { JsonSchema } from '../json.js';

/** templates/service/src/engine/sql/migration.ts describes these, and the rest of the format. */
export type ColumnType =
  'text' | 'instant' | 'decimal' | 'caseless' | 'integer' | 'real' | 'boolean' | 'json';

export interface Column {
  /** For a field, its name on the wire. The service's own columns start with an underscore. */
  name: string;
  type: ColumnType;
  nullable: boolean;
  /** The schema of the field that it stores, with its default. Absent for the service's own columns. */
  schema?: JsonSchema;
  /** A foreign key. `restrict` is checked when the transaction commits. */
  references?: { table: string; onDelete: 'cascade' | 'restrict' };
  links?: { table: string; through: string };
  searches?: string[];
  /** Applied by the repository. The foreign key only restricts. */
  deleteRule?: 'cascade' | 'set_null';
  /** For `_tenant`, the claim that it holds. */
  claim?: string;
  /** For `_deleted_at`, what can hide a row: `id` for its own delete, or a column to another row. */
  hiddenBy?: string[];
  /** Only a feature of the table writes it. */
  managed?: boolean;
  renamedFrom?: string;
  /** The new enum value for each old one. */
  renamedValues?: Record<string, string | number | boolean>;
  location?: Location;
}

export interface Index {
  columns: string[];
  unique: boolean;
  /** Whether it leaves out soft-deleted rows. */
  live?: boolean;
}

export interface Table {
  /** The service's own tables start with an underscore. */
  name: string;
  /** In addition to `id` (the primary key), `created_at` and `updated_at`, which every table has. */
  columns: Column[];
  indexes: Index[];
  /** For a table of members: the roles that its rows may have. */
  roles?: string[];
  renamedFrom?: string;
  location?: Location;
}
