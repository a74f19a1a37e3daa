import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Specs } from '../../spec/types.js';
import { Reporter } from '../reporter.js';
import type { Service } from '../service.js';
import { lintAccess } from './access.js';
import { lintAccounts } from './accounts.js';
import { lintAuth } from './auth.js';
import { lintEffects } from './effects.js';
import { lintApiFields } from './fields.js';
import { lintOrder } from './order.js';
import { lintResources } from './resources.js';
import { lintStandards } from './standards.js';
import { tableWarnings } from './tables.js';

/** Warnings for specs that build, but will not do what they seem to. Needs valid specs. */
export function lint(specs: Specs, service: Service, target: 'service' | 'app'): Diagnostic[] {
  const { transformations, effects, api } = specs;
  const warnings = service.tables.flatMap(tableWarnings);
  const root = new Reporter(transformations, warnings);
  lintAuth(specs, service, root);
  lintStandards(transformations.data, service, target, root);
  lintOrder(transformations.data, service, target, root);
  lintEffects(effects.data, service, target, new Reporter(effects, warnings));
  if (api) {
    if (api.data.accounts && service.accounts) {
      lintAccounts(api.data.accounts, service.accounts, new Reporter(api, warnings).at('accounts'));
    }
    lintAccess(api.data, service, new Reporter(api, warnings));
    lintResources(api.data, service, new Reporter(api, warnings));
    lintApiFields(api.data, new Reporter(api, warnings));
  }
  return warnings;
}
