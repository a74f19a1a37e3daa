import { loadForWrite, mayRead } from './access.js';
import { forbidden } from './common-errors.js';
import type { CoreEnv } from './core-env.js';
import { runHook, type Hooks } from './hooks.js';
import type { Operation } from './operation.js';
import { rowsOf, type AnyRow, type Resource, type ResourceTypes } from './resource.js';
import { err, ok } from './result.js';
import type { Where } from './storage.js';

/** What the repository adds where rows can be hidden by a soft delete. */
export interface HidesDeleted {
  /** Also sees the hidden rows, which have a `_deleted_at`. */
  withDeleted(): this;
}

/** What the repository of a resource with `soft_delete` adds. */
export interface SoftDeleting<Stored> extends HidesDeleted {
  /** Throws `resource/conflict` if a unique key has been taken since, or a reference deleted. */
  restore(id: string): Promise<Stored>;
  /**
   * Deletes the hidden rows that match for good, with what they hide and with their history.
   * @example await env.store.invoice.purge({ _deleted_at: { lt: monthAgo.toISOString() } });
   */
  purge(where: Where<Stored>): Promise<void>;
}

/** It returns the row, so it is a read too. A row that is not deleted stays as it is. */
export function restore<Env extends CoreEnv, Types extends ResourceTypes>(
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
): Operation<Env, Types['row']> {
  const { restore: access = {} } = resource.access;
  return (outer, input) =>
    outer.transaction(async (env) => {
      const loaded = await loadForWrite(env, resource, access, input, { withDeleted: true });
      if (!loaded.ok) return loaded;
      const { row: found, parent } = loaded.value;
      if (!mayRead(env.caller, loaded.value)) return err(forbidden());
      const rejection =
        (await runHook(env, hooks, 'beforeGet', parent, { row: found })) ??
        (await runHook(env, hooks, 'beforeRestore', parent, { row: found }));
      if (rejection) return rejection;

      const rows = rowsOf(env.storage, resource) as unknown as SoftDeleting<AnyRow>;
      const row = await rows.restore(found.id);
      const failure = found._deleted_at
        ? await runHook(env, hooks, 'afterRestore', parent, { row })
        : undefined;
      return failure ?? (await runHook(env, hooks, 'afterGet', parent, { row })) ?? ok(row);
    });
}
