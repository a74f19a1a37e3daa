import type { Harness } from '../harness.js';
import type { Fields } from '../http/response.js';
import type { ValidCall } from './calls.js';

/** A valid call to a route under /auth, by a new account. */
export async function accountCall(
  { service, factory }: Harness,
  operation: string,
): Promise<ValidCall> {
  const own = factory.inputs.row('User');
  const id = await factory.register(own);
  const accounts = await service.accounts();
  const { email, password, ...fields } = factory.inputs.row('User');
  const bodies: Record<string, () => Fields | Promise<Fields>> = {
    register: () => ({ email, password, ...fields }),
    login: () => ({ email: own.email, password: own.password }),
    refresh: async () => ({ refresh_token: (await accounts.issueTokens(id)).refresh_token }),
    logout: () => ({}),
    update_me: () => fields,
    change_password: () => ({ current_password: own.password, password }),
    forgot_password: () => ({ email: own.email }),
    reset_password: async () => ({ token: (await accounts.createResetToken(id)).token, password }),
  };
  return { operation, input: { body: await bodies[operation]?.() }, by: { id, scopes: [] } };
}
