import type { CoreEnv } from './core-env.js';
import type { Params } from './operation.js';
import { rowsOf, type AnyRow, type Membership, type Resource } from './resource.js';

/** A row with its parent rows and the caller's roles. */
export interface RowContext {
  resource: Resource;
  row: AnyRow;
  parent: RowContext | undefined;
  /** The caller's roles in this row and its ancestors. */
  roles: readonly string[];
}

/**
 * Loads the row that `params` identify, or undefined if it is not under the parents in `params`.
 * Locks are taken from the outermost row inwards, so that two writers cannot deadlock.
 */
export async function findRowContext(
  env: CoreEnv,
  resource: Resource,
  params: Params,
  { lock = false } = {},
): Promise<RowContext | undefined> {
  const id = params[resource.idParam];
  if (typeof id !== 'string') return undefined;
  const rows = rowsOf(env.storage, resource);

  let parent: RowContext | undefined;
  if (resource.parent) {
    const { idParam } = resource.parent;
    const parentId = params[idParam] ?? (await rows.find(id))?.[idParam];
    const parentParams = { ...params, [idParam]: parentId };
    parent = await findRowContext(env, resource.parent, parentParams, { lock });
    if (!parent) return undefined;
  }
  const row = await rows.find(id, { lock });
  if (!row || (parent && row[parent.resource.idParam] !== parent.row.id)) return undefined;

  const roles = [...(parent?.roles ?? [])];
  if (resource.members && env.caller) {
    const membership = await env.storage
      .repository<Membership>(resource.members.table)
      .findOne({ row_id: row.id, user_id: env.caller.id });
    if (membership) roles.push(membership.role);
  }
  return { resource, row, parent, roles };
}

/** The context's row and its ancestors' rows, each under its resource's `key`. */
export function rowsByKey(context: RowContext | undefined): Record<string, AnyRow> {
  return context ? { [context.resource.key]: context.row, ...rowsByKey(context.parent) } : {};
}
