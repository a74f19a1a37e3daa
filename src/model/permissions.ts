// Who may call what, worked out ahead of time for the generated tests and for `verify`.
import { lineage } from './api/access.js';
import type { Access, Operation } from './operation.js';
import type { Resource } from './service.js';

type Grant = Exclude<Access, string>;

/** The resource whose row an operation's path ends in or under, and whether it names one row. */
export function subjectOf({ implementation }: Operation): { resource?: Resource; row?: Resource } {
  if (implementation.kind === 'account') return {};
  if (implementation.kind === 'custom') {
    return { resource: implementation.within, row: implementation.within };
  }
  const { resource, action } = implementation;
  const isCollection = ['create', 'list', 'batch'].includes(action);
  return { resource, row: isCollection ? resource.parent : resource };
}

/** The roles or scopes that the creator of every row involved still needs, if any. */
export function grantFor(operation: Operation): Grant | undefined {
  const { resource, row } = subjectOf(operation);
  const { access } = operation;
  if (typeof access === 'object') return access;
  if (access === 'public') return undefined;
  // Creating under `creator` asks for the parent's creator, and so for the right to read its parent.
  const isParentsCreator = access === 'creator' && row !== resource && operation.method !== 'GET';
  return grantToRead((isParentsCreator ? row : resource)?.parent);
}

function grantToRead(resource: Resource | undefined): Grant | undefined {
  const access = resource?.access.get ?? 'public';
  if (access === 'public') return undefined;
  return typeof access === 'object' ? access : grantToRead(resource?.parent);
}

/** The role that admits a caller who has every scope, if one is needed. The creator's if it can be. */
export function roleFor(operation: Operation): { role: string; isCreators: boolean } | undefined {
  const grant = grantFor(operation);
  if (!grant || grant.scopes.length > 0) return undefined;
  const holders = lineage(subjectOf(operation).resource);
  const first = holders
    .map(({ roles }) => roles[0])
    .find((role) => role && grant.roles.includes(role));
  const role =
    first ?? holders.flatMap(({ roles }) => roles).find((each) => grant.roles.includes(each));
  return role === undefined ? undefined : { role, isCreators: first !== undefined };
}

/** What a caller with no scope, role or row of their own gets. `nothing` is an empty list. */
export function strangerGets(operation: Operation): 'in' | 'nothing' | 'refused' {
  const { access, implementation } = operation;
  const { resource } = subjectOf(operation);
  const isList = implementation.kind === 'resource' && implementation.action === 'list';
  if (access === 'public') return 'in';
  if (typeof access === 'object') {
    return isList && access.roles.length > 0 && resource?.roles.length ? 'nothing' : 'refused';
  }
  if (!strangerReads(resource?.parent)) return 'refused';
  return access === 'authenticated' ? 'in' : isList ? 'nothing' : 'refused';
}

function strangerReads(resource: Resource | undefined): boolean {
  const access = resource?.access.get ?? 'public';
  return access === 'public' || (access === 'authenticated' && strangerReads(resource?.parent));
}

export function scopesOf(operations: readonly Operation[]): string[] {
  const named = operations.flatMap(({ access }) =>
    typeof access === 'object' ? access.scopes.flat() : [],
  );
  return [...new Set(named)];
}
