import type { JsonSchema } from '../json.js';
import type { AccountRoute } from '../spec/types.js';
import type { AppliedStandard } from '../standards/standard.js';
import type { ErrorDefinition, ErrorType, Setting } from './effects/types.js';
import type { Field } from './field.js';
import type { Lock, Waiver } from './locks/types.js';
import type { Access, Operation } from './operation.js';
import type { Table } from './table.js';

/** Everything that has been decided about a service. The generator only renders it. */
export interface Service {
  /** Fit for a package name. */
  name: string;
  title: string;
  description?: string;
  /** The version of the API, where its spec states one. */
  version?: string;
  /** The description of each tag, by its name. */
  tags?: ReadonlyMap<string, string | undefined>;
  /** Empty, or a path with no trailing slash. Operations' paths include it. */
  prefix: string;
  settings: Setting[];
  errorTypes: ErrorType[];
  /** The whole catalogue: the built-in errors, then those of effects.yaml. */
  errors: ErrorDefinition[];
  /** Enabled standards, from outer to inner. */
  standards: AppliedStandard[];
  /** The standards that wrap storage calls, from outer to inner. */
  storageOrder: string[];
  locks?: Lock[];
  waivers?: Waiver[];
  /** Schemas by name, the targets of `#/components/schemas/NAME`. A name is a valid type name. */
  schemas: Record<string, JsonSchema>;
  /** The names of those that openapi.json leaves out. */
  unpublished?: string[];
  operations: Operation[];
  /** Parents come before their children. */
  resources: Resource[];
  accounts?: Accounts;
  jobs?: Job[];
  tables: Table[];
}

export type { Field };

export type RowAction = 'create' | 'list' | 'get' | 'replace' | 'update' | 'delete';
export type MemberAction = 'listMembers' | 'addMember' | 'updateMember' | 'removeMember';
export type ResourceAction = RowAction | MemberAction | 'batch' | 'restore' | 'history';
export type AccountAction = AccountRoute;

export interface Resource {
  name: string;
  /** What the names of its types start with, as in `TaskRow`. */
  type: string;
  description?: string;
  table: string;
  /** The full path of the collection, such as `/api/v1/projects/{project_id}/tasks`. */
  path: string;
  /** The foreign key column of its children. */
  idParam: string;
  /** The path parameter of one row: `idParam`, unless it has a `key`. */
  pathParam: string;
  key?: Field;
  /** Set for the accounts as a parent or a target. They are not among `Service.resources`. */
  isAccount?: boolean;
  parent?: Resource;
  fields: Field[];
  /** Highest first; empty when rows have no members of their own. */
  roles: string[];
  /** The fields of a member's account that the member routes show. */
  memberFields: string[];
  /** Also for an action that has no route. */
  access: Record<RowAction, Access> & Partial<Record<ResourceAction, Access>>;
  /** Keys of several fields. */
  unique: string[][];
  search: string[];
  softDelete: boolean;
  /** Whether a soft delete, of its own or of a row that it goes with, can hide its rows. */
  canBeHidden: boolean;
  audit: boolean;
  /** Its own, or that of an ancestor. */
  tenantClaim?: string;
  references: Reference[];
  /** Whether writes are published at `/ws`. */
  events: boolean;
  /** Its names in `Service.schemas`. */
  schemas: { row: string; input: string; patch: string; page: string; expanded?: string };
  renamedFrom?: string;
}

export interface Reference {
  field: Field;
  target: Resource;
  isList: boolean;
  /** Its name for `include`. Absent if another field has the name that it would get. */
  name?: string;
}

export interface Accounts {
  /** Beyond email and password. */
  fields: Field[];
  roles: string[];
  routes: AccountRoute[];
  minPasswordLength: number;
  hasRateLimits: boolean;
  /** Its names in `Service.schemas`. */
  schemas: { row: string; registration: string };
}

export interface Job {
  id: string;
  description?: string;
  /** An object schema. */
  payload: JsonSchema;
  attempts: number;
  /** A cron pattern, and the time zone that it is read in. */
  schedule?: { pattern: string; tz: string };
}
