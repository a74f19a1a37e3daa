import type { AccessSpec } from '../../spec/types.js';
import type { Access } from '../operation.js';
import type { Reporter } from '../reporter.js';
import type { Resource } from '../service.js';
import type { AuthPolicy } from '../standards/auth.js';

export const SCOPE_PREFIX = 'scope:';

/** A resource and those that it is nested under, outermost first. */
export function resourceAndAncestors(resource: Resource | undefined): Resource[] {
  return resource ? [...resourceAndAncestors(resource.parent), resource] : [];
}

export function sameAccess(rule: Access): Resource['access'] {
  return { create: rule, list: rule, get: rule, replace: rule, update: rule, delete: rule };
}

/** Any member of `resource`'s rows or of those above. Undefined if none of them has roles. */
export function anyMember(resource: Resource | undefined): Access | undefined {
  return grantTo(resourceAndAncestors(resource).flatMap(({ roles }) => roles));
}

export function highestMembers(resource: Resource): Access | undefined {
  return grantTo(resourceAndAncestors(resource).flatMap(({ roles }) => roles.slice(0, 1)));
}

function grantTo(roles: string[]): Access | undefined {
  return roles.length > 0 ? { roles: [...new Set(roles)], scopes: [] } : undefined;
}

/** Reads an access rule. `subject` is the resource whose row it is checked against, if any. */
export function statedAccess(
  spec: AccessSpec | undefined,
  subject: Resource | undefined,
  where: Reporter,
): Access | undefined {
  if (spec === 'creator' && !subject) {
    where.report(
      'access/invalid',
      'There is no row here that could have a creator.',
      'Use authenticated, or a scope:NAME.',
    );
  }
  if (spec === 'creator' && subject?.isAccount) return anyMember(subject);
  if (!Array.isArray(spec)) return spec;

  const known = resourceAndAncestors(subject).flatMap(({ roles }) => roles);
  const grant = { roles: [] as string[], scopes: [] as string[][] };
  spec.forEach((entry, index) => {
    if (entry.startsWith(SCOPE_PREFIX)) grant.scopes.push([entry.slice(SCOPE_PREFIX.length)]);
    else if (known.includes(entry)) grant.roles.push(entry);
    else if (known.length > 0) where.at(index).unknown('role', entry, known);
    else {
      where
        .at(index)
        .report(
          'access/invalid',
          `There is no row with members here, so nobody can have the role ${entry}.`,
          `For a claim of the token, write ${SCOPE_PREFIX}${entry}. Write public, authenticated and creator without brackets.`,
        );
    }
  });
  return grant;
}

/**
 * The rule in force for one operation. transformations.yaml is shared between services, so an
 * exclusion from auth there drops only the default rule, never one that this service states.
 */
export function effectiveAccess(
  operation: { id: string; path: string },
  rule: { stated: Access | undefined; fallback: Access; subject: Resource | undefined },
  auth: AuthPolicy,
  where: Reporter,
): Access {
  const { fallback, subject } = rule;
  const hasTenant = subject?.tenantClaim !== undefined;
  if (hasTenant && rule.stated === 'public') {
    const message = `A ${subject.name} belongs to a tenant, and a caller without a token has none.`;
    where.report('resource/invalid-tenant', message, 'Use authenticated.');
  }
  // Rows of a tenant or of an account are closed by the service's own spec, as if it had a rule.
  const isOwned = hasTenant || resourceAndAncestors(subject)[0]?.isAccount;
  const stated = rule.stated ?? (isOwned && auth.config ? fallback : undefined);
  if (stated === 'public' || auth.covers(operation)) return stated ?? fallback;
  if (stated === undefined) return 'public';
  if (!auth.config) {
    where.report(
      'access/not-enforced',
      'The auth standard is off, so this rule is not enforced and anyone may call.',
      'Enable auth in transformations.yaml, or remove the rule.',
    );
    return 'public';
  }
  where.report(
    'access/excluded',
    `auth does not apply to ${operation.id}, but this rule still needs a caller.`,
    'Write public here, or bring the operation back under auth.',
  );
  return stated;
}
