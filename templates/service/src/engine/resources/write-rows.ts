import { allowsCollection, findParent, loadForWrite } from './access.js';
import { forbidden, invalid } from './common-errors.js';
import type { CoreEnv } from './core-env.js';
import { runHook, type Hooks } from './hooks.js';
import { checkBody, checkPathKey } from './input-checks.js';
import type { Input, Operation, Params } from './operation.js';
import { brokenReferences } from './references.js';
import { rowsOf, type Membership, type Resource, type ResourceTypes } from './resource.js';
import { err, ok } from './result.js';
import { parentColumn } from './row-context.js';

export function create<Env extends CoreEnv, Types extends ResourceTypes>(
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
): Operation<Env, Types['row'], Input<Params>> {
  return (outer, { params, body }) =>
    outer.transaction(async (env) => {
      const { caller, storage } = env;
      const found = await findParent(env, resource, resource.access.create, params, { lock: true });
      if (!found.ok) return found;
      const parent = found.value;
      if (!allowsCollection(resource.access.create, caller, parent)) return err(forbidden());

      checkBody(body);
      const values = writableValues(resource, body, () => true);
      const broken = await brokenReferences(env, resource, values, parent);
      if (broken.length > 0) return err(invalid(broken));
      const rejection = await runHook(env, hooks, 'beforeCreate', parent, { values });
      if (rejection) return rejection;

      const row = await rowsOf(storage, resource).insert({
        ...values,
        ...parentColumn(parent),
        _creator: caller?.id ?? null,
      });
      checkPathKey(resource, row);
      const [firstRole] = resource.members?.roles ?? [];
      if (resource.members && firstRole && caller) {
        await storage
          .repository<Membership>(resource.members.table)
          .insert({ row_id: row.id, user_id: caller.id, role: firstRole });
      }
      return (await runHook(env, hooks, 'afterCreate', parent, { row })) ?? ok(row);
    });
}

/** `replace` sets every writable field; `update` only those in the body. */
export function change<Env extends CoreEnv, Types extends ResourceTypes>(
  action: 'replace' | 'update',
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
): Operation<Env, Types['row'], Input<Params>> {
  const { writeOnly = [] } = resource;
  return (outer, input) =>
    outer.transaction(async (env) => {
      const loaded = await loadForWrite(env, resource, resource.access[action], input);
      if (!loaded.ok) return loaded;
      const { row: previous, parent } = loaded.value;

      checkBody(input.body);
      const sent = input.bodyFor?.(previous) ?? input.body;
      // A caller cannot send back a writeOnly field, so a PUT without it keeps its value.
      const resets = (field: string): boolean => action === 'replace' && !writeOnly.includes(field);
      const values = writableValues(resource, sent, resets);
      const broken = await brokenReferences(env, resource, values, loaded.value);
      if (broken.length > 0) return err(invalid(broken));
      const event = { action, row: previous, values };
      const rejection = await runHook(env, hooks, 'beforeUpdate', parent, event);
      if (rejection) return rejection;

      const row = await rowsOf(env.storage, resource).update(previous.id, values);
      checkPathKey(resource, row);
      const change = { action, row, previous };
      return (await runHook(env, hooks, 'afterUpdate', parent, change)) ?? ok(row);
    });
}

export function remove<Env extends CoreEnv, Types extends ResourceTypes>(
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
): Operation<Env, undefined> {
  return (outer, input) =>
    outer.transaction(async (env) => {
      const loaded = await loadForWrite(env, resource, resource.access.delete, input);
      if (!loaded.ok) return loaded;
      const { row, parent } = loaded.value;
      const rejection = await runHook(env, hooks, 'beforeDelete', parent, { row });
      if (rejection) return rejection;

      await rowsOf(env.storage, resource).delete(row.id);
      return (await runHook(env, hooks, 'afterDelete', parent, { row })) ?? ok();
    });
}

/** The body's writable fields. A missing one is null if `resets` accepts it, or else omitted. */
function writableValues(
  resource: Resource,
  body: Params,
  resets: (field: string) => boolean,
): Record<string, unknown> {
  const has = (field: string): boolean => Object.hasOwn(body, field);
  const fields = resource.writable.filter((field) => has(field) || resets(field));
  return Object.fromEntries(fields.map((field) => [field, has(field) ? body[field] : null]));
}
