import type { ResourceSpec } from '../../spec/types.js';
import type { Reporter } from '../reporter.js';
import type { Resource } from '../service.js';
import type { ApiContext } from './context.js';

/** The claim that a resource's rows belong to: its own, or that of an ancestor. */
export function tenantClaimOf(
  { tenant_claim: claim }: ResourceSpec,
  parent: Resource | undefined,
  resource: Reporter,
  { auth: { config } }: ApiContext,
): string | undefined {
  const inherited = parent?.tenantClaim;
  if (claim === undefined) return inherited;
  const reject = (message: string, remedy: string): void =>
    resource.at('tenant_claim').report('resource/invalid-tenant', message, remedy);
  if (inherited !== undefined && inherited !== claim) {
    reject(`These rows belong to their parent's tenant, by ${inherited}.`, 'Remove this line.');
  } else if (config?.type !== 'jwt') {
    const remedy = 'Enable auth with type: jwt in transformations.yaml.';
    reject('A tenant comes from a token, but nothing here would check one.', remedy);
  } else if (claim === config.subject_claim) {
    const remedy = 'Remove this line: without roles, a row is for its creator alone.';
    reject(`${claim} names the caller, and no tenant.`, remedy);
  }
  return inherited ?? claim;
}
