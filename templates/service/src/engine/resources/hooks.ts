import type { Caller } from '../runtime/caller.js';
import type { CodedError } from '../runtime/service-error.js';
import type { CoreEnv } from './core-env.js';
import type { ResourceTypes } from './resource.js';
import type { Err, OptionalResult } from './result.js';
import { rowsByKey, type RowContext } from './row-context.js';
import type { Page, Where } from './storage.js';

export interface Member {
  user_id: string;
  role: string;
}

export interface HistoryEntry {
  at: string;
  /** The caller's id. Null for a write without one, such as a job's. */
  by: string | null;
  action: 'created' | 'updated' | 'deleted' | 'restored';
  changes: Record<string, { from: unknown; to: unknown }>;
  request_id: string | null;
}

/** What each hook receives besides `caller` and `parents`. It may modify `values` and `where`. */
interface Events<Types extends ResourceTypes, Row = Types['row']> {
  /** @example beforeCreate(_env, { values }) { values.title = values.title.trim(); } */
  beforeCreate: { values: Types['values'] };
  /** @example afterCreate: (env, { row }) => env.enqueue('notify', { task_id: row.id }) */
  afterCreate: { row: Row };
  /**
   * `and` has the filters with an operator, which can only narrow what `where` allows.
   * @example beforeList(_env, { where }) { where.status ??= { not: 'done' }; }
   */
  beforeList: { where: Where<Row>; and?: Where<Row>[] };
  afterList: { page: Page<Row> };
  beforeGet: { row: Row };
  afterGet: { row: Row };
  /**
   * Runs for both PUT and PATCH, so that a caller cannot bypass a rule by using the other method.
   * @example beforeUpdate: (_env, { row }) => (row.status === 'done' ? err(conflict()) : ok())
   */
  beforeUpdate: { action: 'replace' | 'update'; row: Row; values: Partial<Types['values']> };
  afterUpdate: { action: 'replace' | 'update'; row: Row; previous: Row };
  beforeDelete: { row: Row };
  afterDelete: { row: Row };
  /** These three run only for a resource with `soft_delete` or `audit`. */
  beforeRestore: { row: Row };
  afterRestore: { row: Row };
  afterHistory: { row: Row; page: Page<HistoryEntry> };
  beforeListMembers: { row: Row };
  afterListMembers: { row: Row; page: Page<Member> };
  beforeAddMember: { row: Row; member: Member };
  afterAddMember: { row: Row; member: Member };
  /** Without it, a change of role must pass `beforeRemoveMember` and `beforeAddMember`. */
  beforeUpdateMember: { row: Row; member: Member; previous: Member };
  afterUpdateMember: { row: Row; member: Member; previous: Member };
  beforeRemoveMember: { row: Row; member: Member };
  afterRemoveMember: { row: Row; member: Member };
}

/**
 * Hooks run after the access check. Those of a write share its transaction: returning `err(…)`
 * rejects the request and rolls everything back.
 * @example
 * const hooks: TaskHooks = {
 *   beforeDelete: (_env, { parents }) => (parents.project.archived ? err(forbidden()) : ok()),
 * };
 */
export type Hooks<Env extends CoreEnv, Types extends ResourceTypes> = {
  [Name in keyof Events<Types>]?: (
    env: Env,
    event: Events<Types>[Name] & { caller: Caller | undefined; parents: Types['parents'] },
  ) => OptionalResult | Promise<OptionalResult>;
};

/** Runs the hook if it is defined, and returns its error, if any. */
export async function runHook<
  Env extends CoreEnv,
  Types extends ResourceTypes,
  Name extends keyof Events<ResourceTypes>,
>(
  env: Env,
  hooks: Hooks<Env, Types>,
  name: Name,
  parent: RowContext | undefined,
  event: Events<ResourceTypes>[Name],
): Promise<Err<CodedError> | undefined> {
  // The rows come from this resource's table, so they have the types that the hook declares.
  const hook = hooks[name] as
    ((env: Env, event: object) => OptionalResult | Promise<OptionalResult>) | undefined;
  const result = await hook?.(env, { ...event, caller: env.caller, parents: rowsByKey(parent) });
  return result && !result.ok ? result : undefined;
}
