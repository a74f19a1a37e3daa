import type { CodedError } from '../runtime/service-error.js';
import { loadAuthorized } from './access.js';
import { conflict, forbidden } from './common-errors.js';
import type { CoreEnv } from './core-env.js';
import { runHook, type Hooks, type Member } from './hooks.js';
import { checkBody, checkPaging } from './input-checks.js';
import type { Paging } from './list-query.js';
import { loadMember, mayManage, rulesOf, type MemberRules } from './member-rules.js';
import type { Input, Operation } from './operation.js';
import type { AnyRow, Membership, Resource, ResourceTypes } from './resource.js';
import { err, ok, unwrap, type Err, type Result } from './result.js';
import type { RowContext } from './row-context.js';
import type { Page } from './storage.js';

export function list<Env extends CoreEnv, Types extends ResourceTypes>(
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
): Operation<Env, Page<Member>, Input<unknown, Paging>> {
  const { table, accounts, access } = rulesOf(resource, 'listMembers');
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
      if (accounts) found.items = await accounts.describe(env, found.items);
      const event = { row, page: found };
      return unwrap((await runHook(env, hooks, 'afterListMembers', parent, event)) ?? ok(found));
    });
    return ok(members);
  };
}

export function add<Env extends CoreEnv, Types extends ResourceTypes>(
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
): Operation<Env, Member, Input<Member & { email?: string }>> {
  const rules = rulesOf(resource, 'addMember');
  const { table, accounts, access } = rules;
  return (outer, { params, body }) =>
    outer.transaction(async (env) => {
      const loaded = await loadAuthorized(env, resource, access, params, { lock: true });
      if (!loaded.ok) return loaded;
      const { row, parent } = loaded.value;
      checkBody(body, accounts ? ['role'] : ['user_id', 'role'], ['user_id', 'email']);
      const { role } = body;
      if (!mayManage(role, rules, env.caller, loaded.value)) return err(forbidden());
      const user_id = (await accounts?.idOf(env, body)) ?? body.user_id;
      const memberships = env.storage.repository<Membership>(table);
      if (await memberships.findOne({ row_id: row.id, user_id })) {
        const field = body.email === undefined ? 'user_id' : 'email';
        return err(conflict({ in: 'body', field, message: 'is already a member' }));
      }

      const event = { row, member: { user_id, role } };
      const rejection = await runHook(env, hooks, 'beforeAddMember', parent, event);
      if (rejection) return rejection;
      await memberships.insert({ row_id: row.id, ...event.member });
      const failure = await runHook(env, hooks, 'afterAddMember', parent, event);
      return failure ?? described(env, rules, event.member);
    });
}

export function update<Env extends CoreEnv, Types extends ResourceTypes>(
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
): Operation<Env, Member, Input<{ role: string }>> {
  const rules = rulesOf(resource, 'updateMember');
  return (outer, { params, body }) =>
    outer.transaction(async (env) => {
      checkBody(body, ['role']);
      const loaded = await loadMember(env, resource, rules, params, body.role);
      if (!loaded.ok) return loaded;
      const { row, parent, member: previous } = loaded.value;
      const member = { user_id: previous.user_id, role: body.role };
      if (member.role === previous.role) return described(env, rules, member);

      const event = { row, member, previous };
      const rejection = hooks.beforeUpdateMember
        ? await runHook(env, hooks, 'beforeUpdateMember', parent, event)
        : await rehearseRejoining(env, hooks, parent, event);
      if (rejection) return rejection;
      const memberships = env.storage.repository<Membership>(rules.table);
      await memberships.update(previous.id, { role: member.role });
      const failure = await runHook(env, hooks, 'afterUpdateMember', parent, event);
      return failure ?? described(env, rules, member);
    });
}

export function remove<Env extends CoreEnv, Types extends ResourceTypes>(
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
): Operation<Env, undefined> {
  const rules = rulesOf(resource, 'removeMember');
  return (outer, { params }) =>
    outer.transaction(async (env) => {
      const loaded = await loadMember(env, resource, rules, params);
      if (!loaded.ok) return loaded;
      const { row, parent, member } = loaded.value;
      const rejection = await runHook(env, hooks, 'beforeRemoveMember', parent, { row, member });
      if (rejection) return rejection;
      await env.storage.repository(rules.table).delete(member.id);
      return (await runHook(env, hooks, 'afterRemoveMember', parent, { row, member })) ?? ok();
    });
}

/** A change of role must not get round a rule about who may leave or join. No write is kept. */
async function rehearseRejoining<Env extends CoreEnv, Types extends ResourceTypes>(
  outer: Env,
  hooks: Hooks<Env, Types>,
  parent: RowContext | undefined,
  { row, member, previous }: { row: AnyRow; member: Member; previous: Member },
): Promise<Err<CodedError> | undefined> {
  let rejection: Err<CodedError> | undefined;
  await outer.transaction(async (env) => {
    rejection =
      (await runHook(env, hooks, 'beforeRemoveMember', parent, { row, member: previous })) ??
      (await runHook(env, hooks, 'beforeAddMember', parent, { row, member: { ...member } }));
    return err(conflict());
  });
  return rejection;
}

async function described(
  env: CoreEnv,
  rules: MemberRules,
  member: Member,
): Promise<Result<Member>> {
  return ok((await rules.accounts?.describe(env, [member]))?.[0] ?? member);
}
