import type { Caller } from '../runtime/caller.js';
import type { CoreEnv } from './core-env.js';
import type { Member } from './hooks.js';
import type { Repository, Row, Scope, Storage } from './storage.js';

/** Allows a caller who has one of `roles`, or every scope of one entry of `scopes`. */
export interface Grant {
  roles?: readonly string[];
  scopes?: readonly (readonly string[])[];
}

export type Access = 'public' | 'authenticated' | 'creator' | Grant;

export interface OwnedRow extends Row {
  /** The id of the caller who created the row. It is never sent. */
  _creator: string | null;
}

/** What may be written to a row. `Needed` names the fields that have no default. */
export type Draft<Stored, Needed extends keyof Stored> = Pick<Stored, Needed> &
  Partial<Omit<Stored, keyof Row | Needed | '_tenant' | '_deleted_at'>>;

export interface ResourceTypes {
  row: OwnedRow;
  values: object;
  /** The rows that this one is nested under. */
  parents: object;
}

export type RowAction = 'create' | 'list' | 'get' | 'replace' | 'update' | 'delete';
export type MemberAction = 'listMembers' | 'addMember' | 'updateMember' | 'removeMember';

export interface Resource<Types extends ResourceTypes = ResourceTypes> {
  name: string;
  /** Its row's key in a hook's `parents`. */
  key: string;
  table: string;
  /** The foreign key column in its children, and without `pathKey` the path parameter of a row. */
  idParam: string;
  /** The unique field that names a row in paths, and its parameter there. */
  pathKey?: { field: string; param: string; isInteger?: boolean };
  /** Set for the accounts, as a parent or a target. Each has the role `self` in its own row. */
  isAccount?: boolean;
  /** Set if rows belong to tenants. */
  tenantOf?: (caller: Caller | undefined) => string | undefined;
  parent?: Resource;
  /** The fields that a request may set. */
  writable: readonly string[];
  /** The writable fields that responses omit. */
  writeOnly?: readonly string[];
  /** The fields that a list may be sorted by, besides the two timestamps. */
  sortable: readonly string[];
  filterable?: readonly string[];
  /** By field. A function, because two resources may refer to each other. */
  references?: () => Readonly<Record<string, Resource>>;
  access: Record<RowAction, Access> & Partial<Record<MemberAction | 'restore' | 'history', Access>>;
  members?: {
    table: string;
    /** Highest first. */
    roles: readonly string[];
    /** Set if the service keeps accounts, and so members must have one. */
    accounts?: MemberAccounts;
  };
  /** Never set; it only carries the types. */
  types?: Types;
}

export interface MemberAccounts {
  /** The id of the account that a request names. Throws a 422 if there is none. */
  idOf(env: CoreEnv, named: { user_id?: string; email?: string }): Promise<string>;
  /** Adds to each member the account's fields that the resource shows. */
  describe<Item extends Member>(env: CoreEnv, members: Item[]): Promise<Item[]>;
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
  scope?: Scope,
): Repository<AnyRow, Record<string, unknown>> {
  return storage.repository(resource.table, scope);
}
