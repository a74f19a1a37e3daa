import type { AccessKey, ApiSpec, ResourceSpec, RouteName } from '../../spec/types.js';
import type { Reporter } from '../reporter.js';
import type { Service } from '../service.js';

/** `read` is not here: it also decides what references, `include`, events and children admit. */
const ROUTES_BY_RULE: [AccessKey, RouteName[]][] = [
  ['create', ['create']],
  ['update', ['replace', 'update']],
  ['delete', ['delete']],
  ['members', ['members']],
];

export function lintResources(
  spec: ApiSpec,
  { accounts, resources }: Service,
  root: Reporter,
): void {
  for (const { name, parent } of resources) {
    const own = spec.resources?.[name] ?? {};
    const where = root.at('resources', name);
    lintRules(own, where);
    if (own.tenant_claim === undefined) continue;
    const at = where.at('tenant_claim');
    if (parent?.tenantClaim !== undefined) {
      const message = `These rows belong to the tenant of their ${parent.name} already.`;
      at.key.report('resource/no-effect', message, 'Remove it.');
    } else if (accounts) {
      const message = `The tokens of accounts have no claim ${own.tenant_claim}, so every account gets 403 here.`;
      const remedy = 'Use a parent with roles, or keep it if tokens also come from another issuer.';
      at.report('access/scope-not-issued', message, remedy);
    }
  }
}

function lintRules({ routes, access = {} }: ResourceSpec, where: Reporter): void {
  for (const [key, guarded] of ROUTES_BY_RULE) {
    if (!routes || !(key in access) || guarded.some((route) => routes.includes(route))) continue;
    const message = `This rule has no effect: routes has no ${guarded.join(' or ')}.`;
    where
      .at('access', key)
      .key.report('resource/no-effect', message, 'Remove it, or add the route.');
  }
}
