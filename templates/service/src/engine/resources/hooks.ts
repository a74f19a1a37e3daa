import type { Caller } from '../runtime/caller.js';
import type { CoreEnv } from './core-env.js';
import { rowsByKey, type RowContext } from './row-context.js';
import type { ResourceTypes } from './resource.js';
import type { Err, Verdict } from './result.js';
import type { CodedError } from '../runtime/service-error.js';
import type { Page, Where } from './storage.js';

export interface Member {
  user_id: string;
  role: string;
}

/** What each hook is told, beside `caller` and `parents`. It may change `values` and `where`. */
interface Events<Types extends ResourceTypes, Row = Types['row']> {
  beforeCreate: { values: Types['values'] };
  afterCreate: { row: Row };
  beforeList: { where: Where<Row> };
  afterList: { page: Page<Row> };
  beforeGet: { row: Row };
  afterGet: { row: Row };
  /** PUT and PATCH share these two, so that a rule cannot be dodged by choosing the other. */
  beforeUpdate: { action: 'replace' | 'update'; row: Row; values: Partial<Types['values']> };
  afterUpdate: { action: 'replace' | 'update'; row: Row; previous: Row };
  beforeDelete: { row: Row };
  afterDelete: { row: Row };
  beforeListMembers: { row: Row };
  afterListMembers: { row: Row; page: Page<Member> };
  beforeAddMember: { row: Row; member: Member };
  afterAddMember: { row: Row; member: Member };
  beforeRemoveMember: { row: Row; member: Member };
  afterRemoveMember: { row: Row; member: Member };
}

type HookName = keyof Events<ResourceTypes>;

/**
 * Hooks run after the access check. Those of a write share its transaction: returning `err(…)`
 * refuses the request and undoes all of it.
 */
export type Hooks<Env extends CoreEnv, Types extends ResourceTypes> = {
  [Name in HookName]?: (
    env: Env,
    event: Events<Types>[Name] & { caller: Caller | undefined; parents: Types['parents'] },
  ) => Verdict | Promise<Verdict>;
};

/** Runs a hook if the user wrote it, and gives its refusal, if any. */
export async function runHook<
  Env extends CoreEnv,
  Types extends ResourceTypes,
  Name extends HookName,
>(
  env: Env,
  hooks: Hooks<Env, Types>,
  name: Name,
  parent: RowContext | undefined,
  event: Events<ResourceTypes>[Name],
): Promise<Err<CodedError> | undefined> {
  // The rows come from this resource's table, so they have the types that the hook was promised.
  const hook = hooks[name] as ((env: Env, event: object) => Verdict | Promise<Verdict>) | undefined;
  const verdict = await hook?.(env, { ...event, caller: env.caller, parents: rowsByKey(parent) });
  return verdict && !verdict.ok ? verdict : undefined;
}
