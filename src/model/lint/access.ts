import type { AccessSpec, ApiSpec } from '../../spec/types.js';
import { SCOPE_PREFIX } from '../api/access.js';
import type { Reporter } from '../reporter.js';
import type { Service } from '../service.js';
import { authConfigOf } from '../standards/auth.js';

/** Access rules that admit nobody. */
export function lintAccess(spec: ApiSpec, service: Service, root: Reporter): void {
  // With auth off, each rule has a warning already.
  if (!authConfigOf(service.standards)) return;
  for (const [name, { access = {} }] of Object.entries(spec.resources ?? {})) {
    for (const [key, rule] of Object.entries<AccessSpec>(access)) {
      lintRule(rule, service, root.at('resources', name, 'access', key));
    }
  }
  for (const [id, { access }] of Object.entries(spec.operations ?? {})) {
    lintRule(access, service, root.at('operations', id, 'access'));
  }
}

function lintRule(rule: AccessSpec | undefined, { accounts }: Service, where: Reporter): void {
  if (!Array.isArray(rule)) return;
  if (rule.length === 0) {
    where.report(
      'access/closed',
      "An empty list admits nobody, but removes no route: it stays in the API's docs, and rejects every call.",
      'List who may call. If only your own code is to do this, leave its route out of routes.',
    );
  }
  rule.forEach((entry, index) => {
    if (!accounts || !entry.startsWith(SCOPE_PREFIX)) return;
    const scope = entry.slice(SCOPE_PREFIX.length);
    if (accounts.roles.includes(scope)) return;
    where
      .at(index)
      .report(
        'access/scope-not-issued',
        `accounts.roles has no ${scope}, so ${entry} admits no account.`,
        'Add it there. Keep it as it is if a claims hook or another issuer gives this scope.',
      );
  });
}
