import { loadAuthorized } from './access.js';
import type { CoreEnv } from './core-env.js';
import { runHook, type HistoryEntry, type Hooks } from './hooks.js';
import { checkPaging } from './input-checks.js';
import type { Paging } from './list-query.js';
import type { Input, Operation } from './operation.js';
import { rowsOf, type Resource, type ResourceTypes } from './resource.js';
import { ok, unwrap } from './result.js';
import type { Page } from './storage.js';

/** What the repository of a resource with `audit` adds. */
export interface Audited {
  /**
   * Oldest first, by default the first 100 entries.
   * @example const { items } = await env.store.invoice.history(id, { page: 2, size: 20 });
   */
  history(id: string, paging?: Partial<Paging>): Promise<Page<HistoryEntry>>;
  /** Erases the histories of the rows that have been deleted for good. */
  purgeHistory(): Promise<void>;
}

/** Whoever may get a row may read its history, so `beforeGet` guards both. */
export function history<Env extends CoreEnv, Types extends ResourceTypes>(
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
): Operation<Env, Page<HistoryEntry>, Input<unknown, Paging>> {
  return async (env, { params, query }) => {
    const loaded = await loadAuthorized(env, resource, resource.access.history ?? {}, params);
    if (!loaded.ok) return loaded;
    const { row, parent } = loaded.value;
    checkPaging(query.page, query.size);
    const rejection = await runHook(env, hooks, 'beforeGet', parent, { row });
    if (rejection) return rejection;

    const value = await env.cached(async () => {
      const page = await (rowsOf(env.storage, resource) as unknown as Audited).history(
        row.id,
        query,
      );
      return unwrap((await runHook(env, hooks, 'afterHistory', parent, { row, page })) ?? ok(page));
    });
    return ok(value);
  };
}
