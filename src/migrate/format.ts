import type { Column, Index } from '../model/table.js';

// The format of a migration file. templates/service/src/engine/sql/migration.ts documents it.

export type Scalar = string | number | boolean;

export interface StoredColumn extends Pick<
  Column,
  'name' | 'type' | 'references' | 'links' | 'searches' | 'claim' | 'hiddenBy'
> {
  scale?: number;
  nullable?: true;
  values?: Scalar[];
  holds?: string;
  from?: string;
  renamed?: [from: Scalar, to: Scalar][];
  renamedKeys?: [from: string, to: string][];
  distinct?: true;
  reset?: true;
  fill?: Scalar;
}

export interface StoredTable {
  name: string;
  from?: string;
  roles?: string[];
  noneHidden?: true;
  columns: StoredColumn[];
  indexes: (Pick<Index, 'columns'> & { unique?: true; live?: true })[];
}

export interface Steps {
  tables: StoredTable[];
  drop?: string[];
  compatible?: boolean;
  data?: true;
}

export interface Migration extends Steps {
  name: string;
  checksum: string;
}
