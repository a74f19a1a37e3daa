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

export interface FindOptions {
  lock?: boolean;
  /** Finds the row itself also if it is deleted. Of those with one key, the last that was. */
  withDeleted?: boolean;
}

export const SELF = 'self';

/**
 * Loads the row that `params` identify, or undefined if it is not under the parents in `params`.
 * Locks are taken from the outermost row inwards, so that two writers cannot deadlock.
 */
export async function findRowContext(
  env: CoreEnv,
  resource: Resource,
  params: Params,
  { lock = false, withDeleted = false }: FindOptions = {},
): Promise<RowContext | undefined> {
  const rows = rowsOf(env.storage, resource, { withDeleted });
  const given = params[resource.idParam];
  const id = (resource.isAccount && given === 'me' ? env.caller?.id : given) as string | undefined;

  let parent: RowContext | undefined;
  if (resource.parent) {
    const { idParam, pathKey } = resource.parent;
    // A custom operation's path may leave out the parents of a row that it names by id.
    const isNamed = (params[idParam] ?? params[pathKey?.param ?? idParam]) !== undefined;
    const above = isNamed
      ? params
      : { ...params, [idParam]: (await rows.find(id ?? ''))?.[idParam] };
    parent = await findRowContext(env, resource.parent, above, { lock });
    if (!parent) return undefined;
  }
  const row =
    id === undefined
      ? await findByKey(rows, resource, params, parent, { lock, withDeleted })
      : await rows.find(id, { lock });
  if (!row || (parent && row[parent.resource.idParam] !== parent.row.id)) return undefined;
  const roles = await ownRoles(env, resource, [row]);
  return { resource, row, parent, roles: withRole(parent, roles.get(row.id)) };
}

/** The rows with these ids, in a fixed number of queries. One that is not found has no entry. */
export async function findRowContexts(
  env: CoreEnv,
  resource: Resource,
  ids: readonly string[],
): Promise<Map<string, RowContext>> {
  const found = new Map<string, RowContext>();
  if (ids.length === 0) return found;
  const rows = await rowsOf(env.storage, resource).findAll({ where: { id: { in: ids } } });
  const parentIdOf = (row: AnyRow): string => row[resource.parent?.idParam ?? ''] as string;
  const parents =
    resource.parent &&
    (await findRowContexts(env, resource.parent, [...new Set(rows.map(parentIdOf))]));
  const roles = await ownRoles(env, resource, rows);
  for (const row of rows) {
    const parent = parents?.get(parentIdOf(row));
    if (parents && !parent) continue;
    found.set(row.id, { resource, row, parent, roles: withRole(parent, roles.get(row.id)) });
  }
  return found;
}

/** The foreign key column that links a row to its parent. */
export function parentColumn(parent: RowContext | undefined): Record<string, string> {
  return parent ? { [parent.resource.idParam]: parent.row.id } : {};
}

/** The context's row and its ancestors' rows, each under its resource's `key`. */
export function rowsByKey(context: RowContext | undefined): Record<string, AnyRow> {
  return context ? { [context.resource.key]: context.row, ...rowsByKey(context.parent) } : {};
}

async function findByKey(
  rows: ReturnType<typeof rowsOf>,
  { pathKey }: Resource,
  params: Params,
  parent: RowContext | undefined,
  { lock, withDeleted }: FindOptions,
): Promise<AnyRow | undefined> {
  const given = pathKey && (params[pathKey.param] as string | number | undefined);
  if (!pathKey || given === undefined) return undefined;
  const isNumber = pathKey.isInteger && String(Number(given)) === String(given);
  const where = { [pathKey.field]: isNumber ? Number(given) : given, ...parentColumn(parent) };
  const sort = withDeleted ? { field: '_deletion', descending: true } : undefined;
  const [named] = await rows.findAll({ where, sort, limit: 1 });
  if (named) return lock ? rows.find(named.id, { lock }) : named;
  // Of several hidden rows with one key, the earlier ones can be named only by their ids.
  return withDeleted ? rows.find(String(given), { lock }) : undefined;
}

/** The caller's role in each of the rows, by its id. */
async function ownRoles(
  { caller, storage }: CoreEnv,
  { members, isAccount }: Resource,
  rows: readonly AnyRow[],
): Promise<Map<string, string>> {
  if (caller && isAccount) return new Map([[caller.id, SELF]]);
  if (!caller || !members) return new Map();
  const where = { row_id: { in: rows.map(({ id }) => id) }, user_id: caller.id };
  const memberships = await storage.repository<Membership>(members.table).findAll({ where });
  return new Map(memberships.map(({ row_id, role }) => [row_id, role]));
}

function withRole(parent: RowContext | undefined, role: string | undefined): string[] {
  return [...(parent?.roles ?? []), ...(role ? [role] : [])];
}
