import type { Caller } from '../runtime/caller.js';
import type { CodedError } from '../runtime/service-error.js';
import { forbidden, notFound, unauthenticated } from './common-errors.js';
import type { CoreEnv } from './core-env.js';
import { isCurrent } from './etag.js';
import type { Input, Params } from './operation.js';
import type { Access, Grant, Resource } from './resource.js';
import { err, ok, type Err, type Result } from './result.js';
import { findRowContext, type FindOptions, type RowContext } from './row-context.js';

export function hasScopes({ scopes = [] }: Grant, caller: Caller): boolean {
  return scopes.some((needed) => needed.every((scope) => caller.scopes.includes(scope)));
}

/** Whether the caller may access the row of `context`, or without one, the service as a whole. */
export function allows(access: Access, caller: Caller | undefined, context?: RowContext): boolean {
  if (access === 'public') return true;
  if (!caller) return false;
  if (typeof access === 'object') {
    const hasRole = access.roles?.some((role) => context?.roles.includes(role)) ?? false;
    return hasRole || hasScopes(access, caller);
  }
  if (access === 'creator' && context?.row._creator !== caller.id) return false;
  // `authenticated` and `creator` also require read access to the parent row.
  return mayRead(caller, context?.parent);
}

export function mayRead(caller: Caller | undefined, context: RowContext | undefined): boolean {
  return !context || allows(context.resource.access.get, caller, context);
}

/** Loads the row that `params` identify, if `access` allows the caller. */
export async function loadAuthorized(
  env: CoreEnv,
  resource: Resource,
  access: Access,
  params: Params,
  options?: FindOptions,
): Promise<Result<RowContext>> {
  const rejection = rejectionOf(env.caller, resource, access);
  if (rejection) return rejection;
  const context = await findRowContext(env, resource, params, options);
  if (!context) return err(notFound());
  return allows(access, env.caller, context) ? ok(context) : err(forbidden());
}

/** Like `loadAuthorized`, with the row locked. `If-Match` is judged under that lock. */
export async function loadForWrite(
  env: CoreEnv,
  resource: Resource,
  access: Access,
  { params, ifMatch }: Pick<Input, 'params' | 'ifMatch'>,
  options?: FindOptions,
): Promise<Result<RowContext>> {
  const loaded = await loadAuthorized(env, resource, access, params, { ...options, lock: true });
  const isStale = loaded.ok && ifMatch !== undefined && !isCurrent(ifMatch, loaded.value.row);
  return isStale ? err({ code: 'resource/precondition_failed' }) : loaded;
}

/** Loads a collection's parent row, if it has one. The caller's permissions are not checked yet. */
export async function findParent(
  env: CoreEnv,
  resource: Resource,
  access: Access,
  params: Params,
  options?: FindOptions,
): Promise<Result<RowContext | undefined>> {
  const rejection = rejectionOf(env.caller, resource, access);
  if (rejection) return rejection;
  if (!resource.parent) return ok();
  const parent = await findRowContext(env, resource.parent, params, options);
  return parent ? ok(parent) : err(notFound());
}

/** Like `allows`, for a collection under `parent`. There, `creator` is the parent's creator. */
export function allowsCollection(access: Access, caller?: Caller, parent?: RowContext): boolean {
  if (access === 'authenticated') return caller !== undefined && mayRead(caller, parent);
  return allows(access, caller, parent);
}

/** What can be decided before any row is read. */
function rejectionOf(
  caller: Caller | undefined,
  { tenantOf }: Resource,
  access: Access,
): Err<CodedError> | undefined {
  if (access !== 'public' && !caller) return err(unauthenticated());
  return tenantOf && tenantOf(caller) === undefined ? err(forbidden()) : undefined;
}
