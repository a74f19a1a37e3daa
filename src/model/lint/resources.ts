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

export function lintResources(spec: ApiSpec, { resources }: Service, root: Reporter): void {
  for (const { name, parent } of resources) {
    const own = spec.resources?.[name] ?? {};
    const where = root.at('resources', name);
    lintRules(own, where);
    if (own.member_fields && own.routes?.includes('members') === false) {
      const message = 'member_fields has no effect: routes has no members.';
      where
        .at('member_fields')
        .key.report('resource/no-effect', message, 'Remove it, or add the route.');
    }
    if (own.tenant_claim === undefined || parent?.tenantClaim === undefined) continue;
    const message = `These rows belong to the tenant of their ${parent.name} already.`;
    where.at('tenant_claim').key.report('resource/no-effect', message, 'Remove it.');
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
