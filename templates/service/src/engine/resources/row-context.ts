import type { CoreEnv } from './core-env.js';
import type { Params } from './operation.js';
import { rowsOf, type AnyRow, type Membership, type Resource } from './resource.js';

/** A row, with the rows that it is nested under and the caller's standing in them. */
export interface RowContext {
  resource: Resource;
  row: AnyRow;
  parent: RowContext | undefined;
  /** The caller's roles in this row and those above it. */
  roles: readonly string[];
}

/**
 * Finds the row that `params` name, or nothing if it does not lie under the parents that they name.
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
    parent = await findRowContext(
      env,
      resource.parent,
      { ...params, [idParam]: parentId },
      { lock },
    );
    if (!parent) return undefined;
  }
  const row = await rows.find(id, { lock });
  if (!row || (parent && row[parent.resource.idParam] !== parent.row.id)) return undefined;
  return placeOf(env, resource, row, parent);
}

export async function placeOf(
  env: CoreEnv,
  resource: Resource,
  row: AnyRow,
  parent: RowContext | undefined,
): Promise<RowContext> {
  const roles = [...(parent?.roles ?? [])];
  if (resource.members && env.caller) {
    const membership = await env.storage
      .repository<Membership>(resource.members.table)
      .findOne({ row_id: row.id, user_id: env.caller.id });
    if (membership) roles.push(membership.role);
  }
  return { resource, row, parent, roles };
}

/** A place and those above it, innermost first. */
export function lineage(place: RowContext | undefined): RowContext[] {
  return place ? [place, ...lineage(place.parent)] : [];
}

export function rowsByKey(place: RowContext | undefined): Record<string, AnyRow> {
  return Object.fromEntries(lineage(place).map(({ resource, row }) => [resource.key, row]));
}
