import { admitsUnder, loadAuthorized, findParent } from './access.js';
import { forbidden, invalid } from './common-errors.js';
import type { CoreEnv } from './core-env.js';
import { runHook, type Hooks } from './hooks.js';
import { checkBody } from './input-checks.js';
import type { Input, Operation, Params } from './operation.js';
import { parentColumn } from './read-rows.js';
import { brokenReferences } from './references.js';
import { rowsOf, type Membership, type Resource, type ResourceTypes } from './resource.js';
import { err, ok } from './result.js';

const LOCK = { lock: true };

export function create<Env extends CoreEnv, Types extends ResourceTypes>(
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
): Operation<Env, Types['row'], Input<Params>> {
  return (outer, { params, body }) =>
    outer.transaction(async (env) => {
      const { caller, storage } = env;
      const found = await findParent(env, resource, resource.access.create, params, LOCK);
      if (!found.ok) return found;
      const parent = found.value;
      if (!admitsUnder(resource.access.create, caller, parent)) return err(forbidden());

      checkBody(body);
      const values = wholeValues(resource, body);
      const broken = await brokenReferences(env, resource, values, parent);
      if (broken.length > 0) return err(invalid(broken));
      const refusal = await runHook(env, hooks, 'beforeCreate', parent, { values });
      if (refusal) return refusal;

      const row = await rowsOf(storage, resource).insert({
        ...values,
        ...parentColumn(parent),
        _creator: caller?.id ?? null,
      });
      const [firstRole] = resource.members?.roles ?? [];
      if (resource.members && firstRole && caller) {
        await storage
          .repository<Membership>(resource.members.table)
          .insert({ row_id: row.id, user_id: caller.id, role: firstRole });
      }
      return (await runHook(env, hooks, 'afterCreate', parent, { row })) ?? ok(row);
    });
}

/** `replace` sets every writable field; `update` only those that the body holds. */
export function change<Env extends CoreEnv, Types extends ResourceTypes>(
  action: 'replace' | 'update',
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
): Operation<Env, Types['row'], Input<Params>> {
  return (outer, { params, body, bodyFor }) =>
    outer.transaction(async (env) => {
      const entered = await loadAuthorized(env, resource, resource.access[action], params, LOCK);
      if (!entered.ok) return entered;
      const { row: previous, parent } = entered.value;

      checkBody(body);
      const sent = bodyFor?.(previous) ?? body;
      const values =
        action === 'replace' ? replacingValues(resource, sent) : givenValues(resource, sent);
      const broken = await brokenReferences(env, resource, values, entered.value);
      if (broken.length > 0) return err(invalid(broken));
      const event = { action, row: previous, values };
      const refusal = await runHook(env, hooks, 'beforeUpdate', parent, event);
      if (refusal) return refusal;

      const row = await rowsOf(env.storage, resource).update(previous.id, values);
      return (
        (await runHook(env, hooks, 'afterUpdate', parent, { action, row, previous })) ?? ok(row)
      );
    });
}

export function remove<Env extends CoreEnv, Types extends ResourceTypes>(
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
): Operation<Env, undefined> {
  return (outer, { params }) =>
    outer.transaction(async (env) => {
      const entered = await loadAuthorized(env, resource, resource.access.delete, params, LOCK);
      if (!entered.ok) return entered;
      const { row, parent } = entered.value;
      const refusal = await runHook(env, hooks, 'beforeDelete', parent, { row });
      if (refusal) return refusal;

      await rowsOf(env.storage, resource).delete(row.id);
      return (await runHook(env, hooks, 'afterDelete', parent, { row })) ?? ok();
    });
}

function givenValues(resource: Resource, body: Params): Record<string, unknown> {
  const given = resource.writable.filter((field) => Object.hasOwn(body, field));
  return Object.fromEntries(given.map((field) => [field, body[field]]));
}

/** A caller cannot send back what they were never shown, so a writeOnly field keeps its value. */
function replacingValues(resource: Resource, body: Params): Record<string, unknown> {
  const values = Object.entries(wholeValues(resource, body));
  return Object.fromEntries(
    values.filter(([field]) => Object.hasOwn(body, field) || !resource.writeOnly?.includes(field)),
  );
}

function wholeValues(resource: Resource, body: Params): Record<string, unknown> {
  return Object.fromEntries(
    resource.writable.map((field) => [field, Object.hasOwn(body, field) ? body[field] : null]),
  );
}
