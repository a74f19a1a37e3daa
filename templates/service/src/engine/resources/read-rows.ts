import type { Caller } from '../runtime/caller.js';
import { allowsCollection, loadAuthorized, findParent, mayRead } from './access.js';
import { forbidden } from './common-errors.js';
import type { CoreEnv } from './core-env.js';
import { runHook, type Hooks } from './hooks.js';
import { checkPaging, checkSort, checkUnrepeated } from './input-checks.js';
import type { Input, Operation } from './operation.js';
import { rowsOf, type AnyRow, type Resource, type ResourceTypes } from './resource.js';
import { err, ok, unwrap } from './result.js';
import type { RowContext } from './row-context.js';
import type { Page, Query, Where } from './storage.js';

/** Any other key is a filter. */
export interface ListQuery {
  page: number;
  size: number;
  sort?: string;
}

export function get<Env extends CoreEnv, Types extends ResourceTypes>(
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
): Operation<Env, Types['row']> {
  return async (env, { params }) => {
    const loaded = await loadAuthorized(env, resource, resource.access.get, params);
    if (!loaded.ok) return loaded;
    const { row, parent } = loaded.value;
    const rejection = await runHook(env, hooks, 'beforeGet', parent, { row });
    if (rejection) return rejection;

    const load = async (): Promise<typeof row> =>
      unwrap((await runHook(env, hooks, 'afterGet', parent, { row })) ?? ok(row));
    return ok(await env.cached(load));
  };
}

export function list<Env extends CoreEnv, Types extends ResourceTypes>(
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
): Operation<Env, Page<Types['row']>, Input<unknown, ListQuery>> {
  return async (env, { params, query }) => {
    const { page, size, sort, ...filters } = query;
    const found = await findParent(env, resource, resource.access.list, params);
    if (!found.ok) return found;
    const parent = found.value;
    const visible = visibleRows(resource, env.caller, parent);
    if (!visible) return err(forbidden());

    checkPaging(page, size);
    checkUnrepeated(query);
    const where: Where<AnyRow> = filters;
    const rejection = await runHook(env, hooks, 'beforeList', parent, { where });
    if (rejection) return rejection;

    const value = await env.cached(async () => {
      const rows = await rowsOf(env.storage, resource).list({
        where: { ...where, ...visible.where, ...parentColumn(parent) },
        member: visible.member,
        sort: sortOrder(resource, sort),
        page,
        size,
      });
      return unwrap((await runHook(env, hooks, 'afterList', parent, { page: rows })) ?? ok(rows));
    });
    return ok(value);
  };
}

/** The foreign key column that links a row to its parent. */
export function parentColumn(parent: RowContext | undefined): Record<string, string> {
  return parent ? { [parent.resource.idParam]: parent.row.id } : {};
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

function sortOrder({ sortable }: Resource, sort: string | undefined): Query<AnyRow>['sort'] {
  if (sort === undefined) return undefined;
  const descending = sort.startsWith('-');
  const field = descending ? sort.slice(1) : sort;
  checkSort(field, sortable);
  return { field, descending };
}
