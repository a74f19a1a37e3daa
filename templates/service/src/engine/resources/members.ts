import type { Caller } from '../runtime/caller.js';
import { loadAuthorized, hasScopes } from './access.js';
import { conflict, forbidden, invalid, notFound } from './common-errors.js';
import type { CoreEnv } from './core-env.js';
import { runHook, type Hooks, type Member } from './hooks.js';
import { checkBody, checkPaging } from './input-checks.js';
import type { Paging } from './list-query.js';
import type { Input, Operation } from './operation.js';
import type { Access, MemberAction, Membership, Resource, ResourceTypes } from './resource.js';
import { err, ok, unwrap } from './result.js';
import type { RowContext } from './row-context.js';
import type { Page } from './storage.js';

const LOCK = { lock: true };

export function list<Env extends CoreEnv, Types extends ResourceTypes>(
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
): Operation<Env, Page<Member>, Input<unknown, Paging>> {
  const { table, access } = rulesOf(resource, 'listMembers');
  return async (env, { params, query: { page, size } }) => {
    const loaded = await loadAuthorized(env, resource, access, params);
    if (!loaded.ok) return loaded;
    const { row, parent } = loaded.value;
    checkPaging(page, size);
    const rejection = await runHook(env, hooks, 'beforeListMembers', parent, { row });
    if (rejection) return rejection;

    const members = await env.cached(async () => {
      const memberships = env.storage.repository<Membership>(table);
      const found = await memberships.list({ where: { row_id: row.id }, page, size });
      const event = { row, page: found };
      return unwrap((await runHook(env, hooks, 'afterListMembers', parent, event)) ?? ok(found));
    });
    return ok(members);
  };
}

export function add<Env extends CoreEnv, Types extends ResourceTypes>(
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
): Operation<Env, Member, Input<Member>> {
  const { table, roles, accounts, access } = rulesOf(resource, 'addMember');
  return (outer, { params, body }) =>
    outer.transaction(async (env) => {
      const loaded = await loadAuthorized(env, resource, access, params, LOCK);
      if (!loaded.ok) return loaded;
      const { row, parent } = loaded.value;
      checkBody(body, ['user_id', 'role']);
      const { user_id, role } = body;
      if (!mayManage(role, roles, access, env.caller, loaded.value)) return err(forbidden());
      if (accounts && !(await env.storage.repository(accounts).find(user_id))) {
        return err(
          invalid([{ in: 'body', field: 'user_id', message: 'names no User', code: 'not_found' }]),
        );
      }
      const memberships = env.storage.repository<Membership>(table);
      if (await memberships.findOne({ row_id: row.id, user_id })) {
        return err(conflict({ in: 'body', field: 'user_id', message: 'is already a member' }));
      }

      const event = { row, member: { user_id, role } };
      const rejection = await runHook(env, hooks, 'beforeAddMember', parent, event);
      if (rejection) return rejection;
      await memberships.insert({ row_id: row.id, ...event.member });
      return (await runHook(env, hooks, 'afterAddMember', parent, event)) ?? ok(event.member);
    });
}

export function remove<Env extends CoreEnv, Types extends ResourceTypes>(
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
): Operation<Env, undefined> {
  const { table, roles, access } = rulesOf(resource, 'removeMember');
  return (outer, { params }) =>
    outer.transaction(async (env) => {
      // The lock on the row keeps two owners from removing each other at once.
      const loaded = await loadAuthorized(env, resource, access, params, LOCK);
      if (!loaded.ok) return loaded;
      const { row, parent } = loaded.value;
      const memberships = env.storage.repository<Membership>(table);
      const member = await memberships.findOne({ row_id: row.id, user_id: String(params.user_id) });
      if (!member) return err(notFound());
      const { role } = member;
      if (!mayManage(role, roles, access, env.caller, loaded.value)) return err(forbidden());
      if (role === roles[0] && (await memberships.count({ row_id: row.id, role })) === 1) {
        return err(conflict({ in: 'path', field: 'user_id', message: `is the last ${role}` }));
      }

      const rejection = await runHook(env, hooks, 'beforeRemoveMember', parent, { row, member });
      if (rejection) return rejection;
      await memberships.delete(member.id);
      return (await runHook(env, hooks, 'afterRemoveMember', parent, { row, member })) ?? ok();
    });
}

function rulesOf(
  { name, members, access }: Resource,
  action: MemberAction,
): NonNullable<Resource['members']> & { access: Access } {
  const rule = access[action];
  if (!members || !rule) throw new Error(`${name} has no members`);
  return { ...members, access: rule };
}

/** A caller cannot grant or remove a role above their own. Scopes and parent roles outrank all. */
function mayManage(
  role: string,
  roles: readonly string[],
  access: Access,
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
