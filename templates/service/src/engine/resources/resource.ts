import type { Repository, Row, Storage } from './storage.js';

/** Admits a caller who holds one of `roles`, or every scope of one entry of `scopes`. */
export interface Grant {
  roles?: readonly string[];
  scopes?: readonly (readonly string[])[];
}

export type Access = 'public' | 'authenticated' | 'creator' | Grant;

export interface OwnedRow extends Row {
  /** The id of the caller who made the row. It is never sent. */
  _creator: string | null;
}

/** What may be written to a row. `Needed` names the fields that have no default. */
export type Draft<Stored, Needed extends keyof Stored> = Pick<Stored, Needed> &
  Partial<Omit<Stored, keyof Row | Needed>>;

export interface ResourceTypes {
  row: OwnedRow;
  /** What may be written. */
  values: object;
  /** The rows that this one is nested under. */
  parents: object;
}

export type RowAction = 'create' | 'list' | 'get' | 'replace' | 'update' | 'delete';
export type MemberAction = 'listMembers' | 'addMember' | 'removeMember';

export interface Resource<Types extends ResourceTypes = ResourceTypes> {
  name: string;
  /** What its row is called among a hook's `parents`. */
  key: string;
  table: string;
  /** The path parameter of one row, and the column that children hold it in. */
  idParam: string;
  parent?: Resource;
  /** The fields that a request may set. */
  writable: readonly string[];
  /** Those of them that no response shows. */
  writeOnly?: readonly string[];
  /** The fields that a list may be sorted by, beside the two times. */
  sortable: readonly string[];
  /** By field. A function, because two resources may refer to each other. */
  references?: () => Readonly<Record<string, Resource | { accounts: string }>>;
  access: Record<RowAction, Access> & Partial<Record<MemberAction, Access>>;
  members?: {
    table: string;
    /** Highest first. */
    roles: readonly string[];
    /** The table that members must have an account in, if the service keeps accounts. */
    accounts?: string;
  };
  /** Never set; it only carries the types. */
  types?: Types;
}

export interface Membership extends Row {
  row_id: string;
  user_id: string;
  role: string;
}

export type AnyRow = OwnedRow & Readonly<Record<string, string | number | boolean | object | null>>;

/** The repository of a resource whose fields are known only by name. */
export function rowsOf(
  storage: Storage,
  resource: Resource,
): Repository<AnyRow, Record<string, unknown>> {
  return storage.repository(resource.table);
}
