import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Files } from '../files.js';
import { USER_HOOKS_FILE } from '../generate/layout.js';
import { mentions } from '../inject/mentions.js';
import type { Service } from '../model/service.js';

/** The account hooks that the specs depend on, and that the user's code does not mention. */
export function missingHooks(own: Files, { accounts, resources }: Service): Diagnostic[] {
  if (!accounts) return [];
  const lacks = (hook: string): boolean => !mentions(own.get(USER_HOOKS_FILE), hook);
  const location = { file: USER_HOOKS_FILE, line: 1, column: 1 };
  const warnings: Diagnostic[] = [];
  if (lacks('hooks')) {
    const message = 'This file does not export hooks, so accounts have none.';
    const remedy = 'Add "export const hooks: UserHooks = {}", or rename the file.';
    return [diagnostic('accounts/no-effect', location, message, remedy)];
  }
  if (accounts.routes.includes('forgot_password') && lacks('sendResetToken')) {
    const message = 'There is no hook sendResetToken, so forgot_password sends nothing.';
    const remedy = 'Add it here, and have it mail the token.';
    warnings.push(diagnostic('accounts/no-effect', location, message, remedy));
  }
  const tenanted = resources.find(({ tenantClaim }) => tenantClaim !== undefined);
  if (tenanted && lacks('claims')) {
    const message = `No hook adds the claim ${tenanted.tenantClaim}, so every account gets 403 for a ${tenanted.name}.`;
    const remedy = 'Add a claims hook here, unless those tokens come from another issuer.';
    warnings.push(diagnostic('access/scope-not-issued', location, message, remedy));
  }
  return warnings;
}
