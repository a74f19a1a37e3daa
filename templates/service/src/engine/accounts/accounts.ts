import { accountsOf, accountWith, existingAccount, withAccount } from './context.js';
import type { AccountsEnv } from './context.js';
import { checkPassword, logIn, setPassword } from './credentials.js';
import type { AccountTypes } from './hooks.js';
import { isDisabled } from './passwords.js';
import { createAccount, setDisabled, updateAccount } from './profiles.js';
import { createResetToken, requestReset, resetPassword } from './resets.js';
import { grantRole, revokeRole, rolesOf } from './roles.js';
import { accessTokenFor, endSessions, rotateSession, startSession } from './sessions.js';
import type { Tokens } from './sessions.js';

/**
 * The service's accounts. It checks no access, and runs the hooks of `hooks/user.ts`. Like
 * `env.store`, it throws a `ServiceError`, such as `resource/not_found` for an unknown id.
 */
export class Accounts<Types extends AccountTypes = AccountTypes> {
  readonly #env: AccountsEnv;

  constructor(env: AccountsEnv) {
    this.#env = env;
  }

  /**
   * Throws `resource/conflict` for a taken address, and `validation/failed` for a short password.
   * @example const user = await env.accounts.create({ email, password });
   */
  create(values: Types['values'] & { password: string }): Promise<Types['user']> {
    return createAccount(this.#env, { ...values });
  }

  find(id: string): Promise<Types['user'] | undefined> {
    return accountsOf(this.#env).find(id);
  }

  /** In any letter case. */
  findByEmail(email: string): Promise<Types['user'] | undefined> {
    return accountWith(this.#env, email);
  }

  /** Changes the address or the spec's fields. Other keys are ignored. */
  update(id: string, values: Partial<Types['values']>): Promise<Types['user']> {
    return updateAccount(this.#env, id, values);
  }

  /** Ends its sessions, and refuses it new ones. Its rows and roles stay. */
  disable(id: string): Promise<void> {
    return setDisabled(this.#env, id, true);
  }

  enable(id: string): Promise<void> {
    return setDisabled(this.#env, id, false);
  }

  async isDisabled(id: string): Promise<boolean> {
    return isDisabled(await existingAccount(this.#env, id));
  }

  /** False for an unknown or disabled account too. A wrong password counts towards the limit. */
  checkPassword(id: string, password: string): Promise<boolean> {
    return checkPassword(this.#env, id, password);
  }

  /** Ends the account's sessions. */
  setPassword(id: string, password: string): Promise<void> {
    return setPassword(this.#env, id, password);
  }

  /** Does what `forgot_password` does: if the address has an account, `sendResetToken` runs. */
  requestReset(email: string): Promise<void> {
    return requestReset(this.#env, email);
  }

  /**
   * A token for `resetPassword` that you deliver yourself.
   * @example const { token } = await env.accounts.createResetToken(invited.id, 7 * 86_400);
   */
  createResetToken(
    id: string,
    ttlSeconds?: number,
  ): Promise<{ token: string; expires_at: string }> {
    return createResetToken(this.#env, id, ttlSeconds);
  }

  /** Throws `auth/invalid_token` for a token that is unknown, used or expired. */
  resetPassword(token: string, password: string): Promise<Types['user']> {
    return resetPassword(this.#env, token, password);
  }

  /** The account's next token has the role. Throws `auth/forbidden` for the caller's own id. */
  grant(id: string, role: Types['role']): Promise<void> {
    return grantRole(this.#env, id, role);
  }

  /** Ends the account's sessions, if it had the role. */
  revoke(id: string, role: Types['role']): Promise<void> {
    return revokeRole(this.#env, id, role);
  }

  rolesOf(id: string): Promise<Types['role'][]> {
    return rolesOf(this.#env, id);
  }

  /**
   * Checks the password and starts a session. Throws `auth/invalid_credentials`.
   * @example const { user, tokens } = await env.accounts.login(body.email, body.password);
   */
  login(email: string, password: string): Promise<{ user: Types['user']; tokens: Tokens }> {
    return logIn(this.#env, email, password);
  }

  /** Starts a session without a password, as after a sign-in with another provider. */
  issueTokens(id: string): Promise<Tokens> {
    return withAccount(this.#env, id, startSession);
  }

  /** An access token alone. Nothing is stored. */
  async accessToken(id: string): Promise<string> {
    return accessTokenFor(this.#env, await existingAccount(this.#env, id));
  }

  refresh(refreshToken: string): Promise<Tokens> {
    return rotateSession(this.#env, refreshToken);
  }

  /** Ends the session of that refresh token, or without one, all of the account's sessions. */
  logout(id: string, refreshToken?: string): Promise<void> {
    return endSessions(this.#env, id, refreshToken);
  }
}
