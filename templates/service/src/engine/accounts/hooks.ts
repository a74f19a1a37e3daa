import type { CoreEnv } from '../resources/core-env.js';
import type { Err, OptionalResult } from '../resources/result.js';
import type { Row } from '../resources/storage.js';
import type { CodedError } from '../runtime/service-error.js';

export interface AccountTypes {
  user: Row & { email: string };
  /** The address and the spec's fields, of which those without a default are required. */
  values: { email: string };
  role: string;
}

interface Events<Types extends AccountTypes, User = Types['user']> {
  /** @example beforeCreate(_env, { values }) { values.name = values.name.trim(); } */
  beforeCreate: { values: Types['values'] };
  afterCreate: { user: User };
  beforeUpdate: { user: User; values: Partial<Types['values']> };
  afterUpdate: { user: User; previous: User };
  /**
   * Before each new session, and after the password has been checked.
   * @example beforeLogin: (_env, { user }) => (user.verified ? ok() : err(forbidden()))
   */
  beforeLogin: { user: User };
  /** For every new password, to reject a breached one. A new account has no `user` yet. */
  beforeSetPassword: { password: string; user?: User };
  /** After a change or a reset, to tell the owner. */
  afterSetPassword: { user: User };
  /**
   * Mails the token. It runs apart from the request and its transaction. Do not log or store it.
   * @example sendResetToken: (env, { user, token }) => mail(user.email, `${page}#${token}`)
   */
  sendResetToken: { user: User; token: string; expires_at: string };
}

type Claims = Record<string, unknown>;

/** They run for the routes and for `env.accounts` alike. Returning `err(…)` rejects the change. */
export type AccountHooks<Env extends CoreEnv, Types extends AccountTypes> = {
  [Name in keyof Events<Types>]?: (
    env: Env,
    event: Events<Types>[Name],
  ) => OptionalResult | Promise<OptionalResult>;
} & {
  /**
   * Adds claims to each access token. It cannot change the subject, issuer, audience or times.
   * @example claims: (_env, { user }) => ({ org_id: user.org_id })
   */
  claims?: (
    env: Env,
    event: { user: Types['user']; roles: Types['role'][] },
  ) => Claims | Err<CodedError> | Promise<Claims | Err<CodedError>>;
};

export type AccountEvents = Events<AccountTypes>;
