import { resourceAndAncestors, SCOPE_PREFIX } from '../api/access.js';
import type { Access } from '../operation.js';
import type { Resource } from '../service.js';
import type { Standing } from './rules.js';

/**
 * A kind of caller, by what they are to one row and to the rows above it. With only a name, it is
 * a stranger. The generated tests get it as JSON, and set such a caller up.
 */
export interface CallerKind {
  name: string;
  anonymous?: true;
  scopes?: readonly string[];
  /** A member of that row, who created none of them. */
  role?: { resource: string; name: string };
  /** Created each of the rows, and so has each one's first role, unless `isFormer`. */
  isCreator?: true;
  /** Has been removed from each of the rows. */
  isFormer?: true;
  /** Created other rows of the same resources, with no parent in common. */
  isElsewhere?: true;
  /** By default, the tenant of the rows. */
  tenant?: 'other' | 'none';
}

export const NOBODY: CallerKind = { name: 'nobody', anonymous: true };

/** The callers that `rules` could tell apart. `allScopes` are those of the whole service. */
export function callerKinds(
  resource: Resource | undefined,
  rules: readonly Access[],
  allScopes: readonly string[],
): CallerKind[] {
  const chain = resourceAndAncestors(resource);
  const withMembers = chain.filter(({ roles, isAccount }) => roles.length > 0 && !isAccount);
  const [root] = chain;
  const kinds: CallerKind[] = [NOBODY, { name: 'stranger' }];
  for (const { name, roles } of withMembers) {
    kinds.push(
      ...roles.map((role) => ({ name: `${name} ${role}`, role: { resource: name, name: role } })),
    );
  }
  kinds.push(...scopeKinds([...rules, ...chain.map(({ access }) => access.get)], allScopes));
  if (!root) return kinds;

  // An account has the role `self` in its own rows.
  kinds.push({ name: root.isAccount ? 'self' : 'creator', isCreator: true });
  if (withMembers[0]) kinds.push({ name: 'former member', isCreator: true, isFormer: true });
  const holder = withMembers.includes(root) ? 'member' : 'owner';
  kinds.push({ name: `${holder} of another ${root.name}`, isElsewhere: true });
  if (resource?.tenantClaim) {
    const privileged = { isCreator: true, scopes: allScopes } as const;
    kinds.push({ name: 'another tenant', ...privileged, tenant: 'other' });
    kinds.push({ name: 'no tenant', ...privileged, tenant: 'none' });
  }
  return kinds;
}

export function standingOf(kind: CallerKind): Standing | undefined {
  const { anonymous, scopes = [], tenant = 'same', role, isCreator = false, isFormer } = kind;
  if (anonymous) return undefined;
  return {
    scopes,
    tenant,
    created: () => isCreator,
    roleIn({ name, roles }) {
      if (isCreator) return isFormer ? undefined : roles[0];
      return role?.resource === name && roles.includes(role.name) ? role.name : undefined;
    },
  };
}

/** Each scope that the rules name, each set that one needs together, and all the rest at once. */
function scopeKinds(rules: readonly Access[], allScopes: readonly string[]): CallerKind[] {
  const needed = rules.flatMap((rule) => (typeof rule === 'object' ? rule.scopes : []));
  const named = needed.flat();
  const sets = [...named.map((scope) => [scope]), ...needed.filter((all) => all.length > 1)];
  const kinds = new Map(
    sets.map((all) => [all.map((scope) => SCOPE_PREFIX + scope).join(' and '), all]),
  );
  const others = allScopes.filter((scope) => !named.includes(scope));
  if (others.length > 0) kinds.set(others[1] ? 'other scopes' : SCOPE_PREFIX + others[0], others);
  return [...kinds].map(([name, scopes]) => ({ name, scopes }));
}
