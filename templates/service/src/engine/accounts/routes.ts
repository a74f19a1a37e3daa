// The operations under /auth.
import { unauthenticated } from '../resources/common-errors.js';
import { checkBody } from '../resources/input-checks.js';
import type { Input, Operation, Params } from '../resources/operation.js';
import { err, ok } from '../resources/result.js';
import { ServiceError } from '../runtime/service-error.js';
import { accountsOf, pick, type Account, type AccountsEnv } from './context.js';
import * as credentials from './credentials.js';
import { isDisabled } from './passwords.js';
import { createAccount, updateAccount } from './profiles.js';
import * as resets from './resets.js';
import { rolesOf } from './roles.js';
import { endSessions, rotateSession, type Tokens } from './sessions.js';

/** An operation whose body has these text fields. */
type Route<Output, Field extends string = never> = Operation<
  AccountsEnv,
  Output,
  Input<Record<Field, string> & Params & { refresh_token?: string }>
>;

export const register: Route<object, 'email' | 'password'> = (outer, { body }) =>
  outer.transaction(async (env) => {
    checkBody(body, ['email', 'password']);
    const { email, password } = body;
    const values = { ...pick(body, env.accountRules.writable), email, password };
    return ok(await withRoles(env, await createAccount(env, values)));
  });

export const login: Route<Tokens, 'email' | 'password'> = async (env, { body }) => {
  checkBody(body, ['email', 'password']);
  return ok((await credentials.logIn(env, body.email, body.password)).tokens);
};

export const refresh: Route<Tokens> = async (env, { body }) => {
  checkBody(body, [], ['refresh_token']);
  const token = body.refresh_token;
  return token === undefined ? err(unauthenticated()) : ok(await rotateSession(env, token));
};

export const logout: Route<void> = async (env, { body }) => {
  if (!env.caller) return err(unauthenticated());
  checkBody(body, [], ['refresh_token']);
  return ok(await endSessions(env, env.caller.id, body.refresh_token));
};

export const me: Route<object> = async (env) => ok(await withRoles(env, await callerOf(env)));

export const updateMe: Route<object> = (outer, { body }) =>
  outer.transaction(async (env) => {
    const { id } = await callerOf(env);
    checkBody(body);
    const values = pick(body, env.accountRules.writable);
    return ok(await withRoles(env, await updateAccount(env, id, values)));
  });

export const changePassword: Route<void, 'current_password' | 'password'> = async (
  env,
  { body },
) => {
  const account = await callerOf(env);
  checkBody(body, ['current_password', 'password']);
  return ok(await credentials.changePassword(env, account, body.current_password, body.password));
};

export const forgotPassword: Route<void, 'email'> = async (env, { body }) => {
  checkBody(body, ['email']);
  return ok(await resets.requestReset(env, body.email));
};

export const resetPassword: Route<void, 'token' | 'password'> = async (env, { body }) => {
  checkBody(body, ['token', 'password']);
  await resets.resetPassword(env, body.token, body.password);
  return ok();
};

/** An access token can outlive its account, or have been issued before it was disabled. */
async function callerOf(env: AccountsEnv): Promise<Account> {
  if (!env.caller) throw new ServiceError(unauthenticated());
  const account = await accountsOf(env).find(env.caller.id);
  if (!account || isDisabled(account)) throw new ServiceError({ code: 'auth/invalid_token' });
  return account;
}

async function withRoles(env: AccountsEnv, account: Account): Promise<object> {
  const hasRoles = env.accountRules.roles.length > 0;
  return hasRoles ? { ...account, roles: await rolesOf(env, account.id) } : account;
}
