// Makes a caller exactly what a column of an access table says.
import type { Identity } from './credentials/credentials.js';
import { rowAndAncestors, type Factory, type Row } from './factory.js';

/** What a caller is to one row and to the rows above it. With only a name, a stranger. */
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

/** Gives the user the kind's role in `row` and each row above it, and takes any other away. */
export async function setRoles(
  factory: Factory,
  user: Identity,
  { role, isCreator, isFormer }: Omit<CallerKind, 'name'>,
  row: Row | undefined,
): Promise<void> {
  for (const each of rowAndAncestors(row)) {
    const [first] = factory.facts(each.resource).members?.roles ?? [];
    if (first === undefined) continue;
    if (isCreator && !isFormer) await factory.grant(user, each, first);
    else if (role?.resource === each.resource) await factory.grant(user, each, role.name);
    else await factory.revoke(user, each);
  }
}

/** The user with the kind's scopes and tenant. Undefined for an anonymous caller. */
export function identityOf(
  { id, claims }: Identity,
  { anonymous, scopes = [], tenant }: CallerKind,
  tenantClaim: string | undefined,
): Identity | undefined {
  if (anonymous) return undefined;
  if (!tenant || !tenantClaim) return { id, scopes, claims };
  const value = tenant === 'other' ? 'another-tenant' : null;
  return { id, scopes, claims: { ...claims, [tenantClaim]: value } };
}
