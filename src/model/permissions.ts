// Who may call what, worked out ahead of time for the generated tests and for `verify`.
import { resourceAndAncestors } from './api/access.js';
import { isClosed, type Access, type Operation } from './operation.js';
import type { Resource } from './service.js';

type Grant = Exclude<Access, string>;

/** The resource that an operation acts on, and that of the innermost row in its path. */
export function subjectOf({ implementation }: Operation): { resource?: Resource; row?: Resource } {
  if (implementation.kind === 'account') return {};
  if (implementation.kind === 'custom') {
    return { resource: implementation.within, row: implementation.within };
  }
  const { resource, action } = implementation;
  const isCollection = ['create', 'list', 'batch'].includes(action);
  return { resource, row: isCollection ? resource.parent : resource };
}

/** The roles or scopes that a caller needs even if they created every row involved. */
export function grantFor(operation: Operation): Grant | undefined {
  const { resource, row } = subjectOf(operation);
  const { access } = operation;
  if (typeof access === 'object') return access;
  if (access === 'public') return undefined;
  // `create: creator` admits the parent's creator, who must be able to read the grandparent.
  const isParentsCreator = access === 'creator' && row !== resource && operation.method !== 'GET';
  return grantToRead((isParentsCreator ? row : resource)?.parent);
}

/** Whether no call can succeed, because its own rule or the rule to read a parent is empty. */
export function admitsNobody(operation: Operation): boolean {
  const grant = grantFor(operation);
  return grant !== undefined && isClosed(grant);
}

function grantToRead(resource: Resource | undefined): Grant | undefined {
  const access = resource?.access.get ?? 'public';
  if (access === 'public') return undefined;
  return typeof access === 'object' ? access : grantToRead(resource?.parent);
}

/** The role that a caller with every scope still needs. Prefers the one that a creator gets. */
export function roleFor(operation: Operation): { role: string; isCreators: boolean } | undefined {
  const grant = grantFor(operation);
  if (!grant || grant.scopes.length > 0) return undefined;
  // Nobody is granted the role that an account has in its own rows.
  const holders = resourceAndAncestors(subjectOf(operation).resource).filter(
    (each) => !each.isAccount,
  );
  const first = holders
    .map(({ roles }) => roles[0])
    .find((role) => role && grant.roles.includes(role));
  const role =
    first ?? holders.flatMap(({ roles }) => roles).find((each) => grant.roles.includes(each));
  return role === undefined ? undefined : { role, isCreators: first !== undefined };
}

/** Once one test changes the creator's role, each later call has to ask for its own. */
export function changesRoles(operations: readonly Operation[]): boolean {
  return operations.some((operation) => roleFor(operation)?.isCreators === false);
}

export function scopesOf(operations: readonly Operation[]): string[] {
  const named = operations.flatMap(({ access }) =>
    typeof access === 'object' ? access.scopes.flat() : [],
  );
  return [...new Set(named)];
}
