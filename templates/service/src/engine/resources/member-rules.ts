// Who may add, change and remove which member.
import type { Caller } from '../runtime/caller.js';
import { hasScopes, loadAuthorized } from './access.js';
import { conflict, forbidden, notFound } from './common-errors.js';
import type { CoreEnv } from './core-env.js';
import type { Params } from './operation.js';
import type { Access, MemberAction, Membership, Resource } from './resource.js';
import { err, ok, type Result } from './result.js';
import type { RowContext } from './row-context.js';

export type MemberRules = NonNullable<Resource['members']> & { access: Access };

export function rulesOf({ name, members, access }: Resource, action: MemberAction): MemberRules {
  const rule = access[action];
  if (!members || !rule) throw new Error(`${name} has no members`);
  return { ...members, access: rule };
}

/** Loads the path's member, if the caller may give them `newRole`, or without one, remove them. */
export async function loadMember(
  env: CoreEnv,
  resource: Resource,
  rules: MemberRules,
  params: Params,
  newRole?: string,
): Promise<Result<RowContext & { member: Membership }>> {
  // The lock on the row keeps two owners from removing each other at once.
  const loaded = await loadAuthorized(env, resource, rules.access, params, { lock: true });
  if (!loaded.ok) return loaded;
  const row_id = loaded.value.row.id;
  const memberships = env.storage.repository<Membership>(rules.table);
  const member = await memberships.findOne({ row_id, user_id: String(params.user_id) });
  if (!member) return err(notFound());

  const { role } = member;
  const isAllowed = (each: string): boolean => mayManage(each, rules, env.caller, loaded.value);
  if (![role, newRole ?? role].every(isAllowed)) return err(forbidden());
  const leavesHighest = role === rules.roles[0] && newRole !== role;
  if (leavesHighest && (await memberships.count({ row_id, role })) === 1) {
    return err(conflict({ in: 'path', field: 'user_id', message: `is the last ${role}` }));
  }
  return ok({ ...loaded.value, member });
}

/** A caller cannot grant or remove a role above their own. Scopes and parent roles outrank all. */
export function mayManage(
  role: string,
  { roles, access }: MemberRules,
  caller: Caller | undefined,
  context: RowContext,
): boolean {
  if (!roles.includes(role)) return false;
  if (access === 'public') return true;
  if (typeof access === 'object' && caller) {
    const fromAbove = access.roles?.some(
      (held) => !roles.includes(held) && context.roles.includes(held),
    );
    if (fromAbove || hasScopes(access, caller)) return true;
  }
  return roles.slice(0, roles.indexOf(role) + 1).some((own) => context.roles.includes(own));
}
