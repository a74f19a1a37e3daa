import type { Caller } from '../runtime/caller.js';
import { allowsCollection, loadAuthorized, findParent, mayRead } from './access.js';
import { forbidden } from './common-errors.js';
import type { CoreEnv } from './core-env.js';
import { runHook, type Hooks } from './hooks.js';
import { checkUnrepeated } from './input-checks.js';
import { runBeforeList } from './list-hook.js';
import { listQueryOf } from './list-query.js';
import type { Operation } from './operation.js';
import { rowsOf, type AnyRow, type Resource, type ResourceTypes } from './resource.js';
import { err, ok, unwrap } from './result.js';
import { parentColumn, type RowContext } from './row-context.js';
import type { CursorPage, Page, Query } from './storage.js';

/** Returns copies of the rows with the references that `paths` lists embedded. */
export type Include = (
  env: CoreEnv,
  resource: Resource,
  rows: readonly AnyRow[],
  paths: string,
) => Promise<AnyRow[]>;

export function get<Env extends CoreEnv, Types extends ResourceTypes>(
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
  include?: Include,
): Operation<Env, Types['row']> {
  return async (env, { params, query }) => {
    const loaded = await loadAuthorized(env, resource, resource.access.get, params);
    if (!loaded.ok) return loaded;
    const { row, parent } = loaded.value;
    checkUnrepeated(query);
    const rejection = await runHook(env, hooks, 'beforeGet', parent, { row });
    if (rejection) return rejection;

    const value = await env.cached(async () => {
      unwrap((await runHook(env, hooks, 'afterGet', parent, { row })) ?? ok());
      if (!include || !query.include) return row;
      return (await include(env, resource, [row], query.include as string))[0] as AnyRow;
    });
    return ok(value);
  };
}

export function list<Env extends CoreEnv, Types extends ResourceTypes>(
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
  include?: Include,
): Operation<Env, Page<Types['row']> | CursorPage<Types['row']>> {
  return async (env, input) => {
    const found = await findParent(env, resource, resource.access.list, input.params);
    if (!found.ok) return found;
    const parent = found.value;
    const visible = visibleRows(resource, env.caller, parent);
    if (!visible) return err(forbidden());

    const query = listQueryOf(resource, input.query);
    const rejection = await runBeforeList(env, hooks, parent, query);
    if (rejection) return rejection;

    const value = await env.cached(async () => {
      const rows = rowsOf(env.storage, resource);
      const own = { ...query.where, ...visible.where, ...parentColumn(parent) };
      const allowed = { ...query, where: own, member: visible.member };
      const byCursor = query.after === undefined ? undefined : await rows.listAfter(allowed);
      const page = byCursor ? onlyPage(byCursor, query.size) : await rows.list(allowed);
      unwrap((await runHook(env, hooks, 'afterList', parent, { page })) ?? ok());
      if (include && query.include) {
        page.items = await include(env, resource, page.items, query.include);
      }
      return byCursor ? { items: page.items, next: byCursor.next } : page;
    });
    return ok(value);
  };
}

/** A page by cursor is not counted, but `afterList` must see its rows too. */
function onlyPage({ items }: CursorPage<AnyRow>, size: number): Page<AnyRow> {
  return { items, total: items.length, page: 1, size, pages: 1 };
}

/** Restricts a list to the rows that the caller may read. Undefined if they may not list at all. */
function visibleRows(
  resource: Resource,
  caller: Caller | undefined,
  parent: RowContext | undefined,
): Query<AnyRow> | undefined {
  const access = resource.access.list;
  if (access === 'creator') {
    return caller && mayRead(caller, parent) ? { where: { _creator: caller.id } } : undefined;
  }
  if (allowsCollection(access, caller, parent)) return {};
  if (typeof access === 'string' || !access.roles || !resource.members || !caller) return undefined;
  return { member: { table: resource.members.table, userId: caller.id, roles: access.roles } };
}
