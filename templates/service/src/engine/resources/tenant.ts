import { claimOf, type Caller } from '../runtime/caller.js';

const MAX_TENANT_BYTES = 255;

/** What the repository of a tenant's rows adds. Without a caller, one of the two is needed. */
export interface TenantScoped {
  /** @example await env.store.invoice.forTenant(payload.org_id).count(); */
  forTenant(tenant: string): this;
  /** For reading, changing and deleting, but not for inserting. Each row has its `_tenant`. */
  acrossTenants(): this;
}

/** Reads a caller's tenant from a claim, which must be text or a whole number. */
export function tenantClaim(name: string): (caller: Caller | undefined) => string | undefined {
  return (caller) => {
    const claim = claimOf(caller?.claims, name);
    const tenant = Number.isSafeInteger(claim) ? String(claim) : claim;
    const isUsable =
      typeof tenant === 'string' &&
      /^[^\0\p{Cs}]+$/u.test(tenant) &&
      Buffer.byteLength(tenant) <= MAX_TENANT_BYTES;
    return isUsable ? tenant : undefined;
  };
}
