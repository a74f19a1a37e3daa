import type { AccountRoute, AccountsSpec } from '../../spec/types.js';
import type { Reporter } from '../reporter.js';
import type { Accounts } from '../service.js';

export function lintAccounts(spec: AccountsSpec, { fields }: Accounts, where: Reporter): void {
  const { routes = [] } = spec;
  const warn = (route: AccountRoute, message: string, remedy: string): void => {
    const index = routes.indexOf(route);
    if (index >= 0) where.at('routes', index).report('accounts/no-effect', message, remedy);
  };
  if (fields.every(({ readOnly }) => readOnly)) {
    const message = 'An account has no field that update_me could change.';
    warn('update_me', message, 'Add one to accounts.fields, or remove the route.');
  }
  if (!routes.includes('reset_password')) {
    const message = 'No route takes the token that forgot_password sends.';
    warn('forgot_password', message, 'Add reset_password, unless an operation of yours takes it.');
  }
}
