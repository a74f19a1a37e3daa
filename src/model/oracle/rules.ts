// The access rules as docs/specs.md states them. The engine has its own code for them, and the two
// must stay apart: `verify` and the generated tests judge one by the other.
import { resourceAndAncestors } from '../api/access.js';
import { actionOf, type Access, type Operation } from '../operation.js';
import { subjectOf } from '../permissions.js';
import type { Resource } from '../service.js';

/** `filtered` is a list that responds, but without the row. A number is a rejection's status. */
export type Outcome = 'allowed' | 'filtered' | 401 | 403 | 404;

/** What an identified caller is to one row and to the rows above it. */
export interface Standing {
  scopes: readonly string[];
  /** The caller's tenant, compared with the row's. */
  tenant: 'same' | 'other' | 'none';
  created(resource: Resource): boolean;
  roleIn(resource: Resource): string | undefined;
}

/** `memberRoles` are those that a member operation gives or takes away. */
export function outcomeOf(
  operation: Operation,
  caller: Standing | undefined,
  memberRoles: readonly string[] = [],
): Outcome {
  const { access } = operation;
  const { resource, row } = subjectOf(operation);
  const action = actionOf(operation);
  if (!caller && access !== 'public') return 401;
  if (resource?.tenantClaim && caller?.tenant === 'none') return 403;
  if (row?.tenantClaim && caller?.tenant === 'other') return 404;
  if (resource && action === 'list') return listOutcome(access, resource, caller);

  const isAllowed =
    resource !== row && access === 'authenticated'
      ? mayRead(row, caller)
      : admits(access, row, caller) &&
        (action !== 'restore' || mayRead(row, caller)) &&
        memberRoles.every((role) => row && mayManage(role, access, row, caller));
  return isAllowed ? 'allowed' : 403;
}

/** Without a resource there is no row, and so nothing to be kept from. */
export function mayRead(resource: Resource | undefined, caller: Standing | undefined): boolean {
  if (!resource) return true;
  if (resource.tenantClaim && caller?.tenant !== 'same') return false;
  return admits(resource.access.get, resource, caller);
}

function listOutcome(access: Access, resource: Resource, caller: Standing | undefined): Outcome {
  const mayList =
    typeof access === 'object'
      ? admits(access, resource.parent, caller) ||
        (access.roles.length > 0 && resource.roles.length > 0)
      : access === 'public' || mayRead(resource.parent, caller);
  if (!mayList) return 403;
  const isForeign = resource.tenantClaim !== undefined && caller?.tenant !== 'same';
  return !isForeign && admits(access, resource, caller) ? 'allowed' : 'filtered';
}

function admits(access: Access, row: Resource | undefined, caller: Standing | undefined): boolean {
  if (access === 'public') return true;
  if (!caller) return false;
  if (access === 'authenticated') return mayRead(row?.parent, caller);
  if (access === 'creator') return !!row && caller.created(row) && mayRead(row.parent, caller);
  return (
    rolesOf(caller, row).some((role) => access.roles.includes(role)) ||
    holdsScopes(caller, access.scopes)
  );
}

/** Nobody hands out a role above their own, but a listed scope or parent's role outranks all. */
function mayManage(role: string, access: Access, row: Resource, caller?: Standing): boolean {
  if (access === 'public') return true;
  if (!caller) return false;
  const held = rolesOf(caller, row);
  if (typeof access === 'object') {
    const fromAbove = access.roles.filter((each) => !row.roles.includes(each));
    if (admits({ roles: fromAbove, scopes: access.scopes }, row, caller)) return true;
  }
  const ranks = held.map((each) => row.roles.indexOf(each)).filter((rank) => rank >= 0);
  return Math.min(...ranks) <= row.roles.indexOf(role);
}

function rolesOf(caller: Standing, row: Resource | undefined): string[] {
  return resourceAndAncestors(row).flatMap((each) => caller.roleIn(each) ?? []);
}

function holdsScopes({ scopes }: Standing, alternatives: readonly string[][]): boolean {
  return alternatives.some((all) => all.every((scope) => scopes.includes(scope)));
}
