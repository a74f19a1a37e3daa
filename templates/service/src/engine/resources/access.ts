import type { Caller } from '../runtime/caller.js';
import { forbidden, notFound, unauthenticated } from './common-errors.js';
import type { CoreEnv } from './core-env.js';
import type { Params } from './operation.js';
import { findRowContext, type RowContext } from './row-context.js';
import type { Access, Grant, Resource } from './resource.js';
import { err, ok, type Result } from './result.js';

export function hasScopes({ scopes = [] }: Grant, caller: Caller): boolean {
  return scopes.some((needed) => needed.every((scope) => caller.scopes.includes(scope)));
}

/** Whether `access` admits the caller to `place`, or to the service as a whole if there is none. */
export function admits(access: Access, caller: Caller | undefined, place?: RowContext): boolean {
  if (access === 'public') return true;
  if (!caller) return false;
  if (typeof access === 'object') {
    const hasRole = access.roles?.some((role) => place?.roles.includes(role)) ?? false;
    return hasRole || hasScopes(access, caller);
  }
  if (access === 'creator' && place?.row._creator !== caller.id) return false;
  // These two say nothing about the rows above, so they hold only for whoever may read those.
  return mayRead(caller, place?.parent);
}

export function mayRead(caller: Caller | undefined, place: RowContext | undefined): boolean {
  return !place || admits(place.resource.access.get, caller, place);
}

/** Finds the row that `params` name, for a caller whom `access` admits to it. */
export async function loadAuthorized(
  env: CoreEnv,
  resource: Resource,
  access: Access,
  params: Params,
  options?: { lock?: boolean },
): Promise<Result<RowContext>> {
  if (access !== 'public' && !env.caller) return err(unauthenticated());
  const place = await findRowContext(env, resource, params, options);
  if (!place) return err(notFound());
  return admits(access, env.caller, place) ? ok(place) : err(forbidden());
}

/** Finds the row that a collection lies under, if any. The caller's rights are not judged yet. */
export async function findParent(
  env: CoreEnv,
  resource: Resource,
  access: Access,
  params: Params,
  options?: { lock?: boolean },
): Promise<Result<RowContext | undefined>> {
  if (access !== 'public' && !env.caller) return err(unauthenticated());
  if (!resource.parent) return ok();
  const parent = await findRowContext(env, resource.parent, params, options);
  return parent ? ok(parent) : err(notFound());
}

/** Like `admits`, for a collection under `parent`. There, `creator` is the parent's creator. */
export function admitsUnder(access: Access, caller?: Caller, parent?: RowContext): boolean {
  if (access === 'authenticated') return caller !== undefined && mayRead(caller, parent);
  return admits(access, caller, parent);
}
