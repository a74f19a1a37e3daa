import { reject } from '../resources/input-checks.js';
import type { Params } from '../resources/operation.js';
import { accountsOf, accountWith, atomically, logChange, pick, runHook } from './context.js';
import { withAccount, type Account, type AccountsEnv } from './context.js';
import { isAddress, storedEmail } from './email.js';
import { hashNewPassword, isDisabled, markedHash } from './passwords.js';
import { RESET, revokeTokens, storedTokens } from './stored-tokens.js';

type Values = Params & { email: string };

export async function createAccount(
  outer: AccountsEnv,
  given: Values & { password: string },
): Promise<Account> {
  const hash = await hashNewPassword(outer, given.password);
  return atomically(outer, async (env) => {
    const values = { ...pick(given, env.accountRules.fields), email: given.email };
    await runHook(env, 'beforeCreate', { values });
    const email = await emailToStore(env, values.email);
    const user = await accountsOf(env).insert({ ...values, email, _password_hash: hash });
    await runHook(env, 'afterCreate', { user });
    return user;
  });
}

export function updateAccount(outer: AccountsEnv, id: string, given: Params): Promise<Account> {
  return withAccount(outer, id, async (env, previous) => {
    const values: Partial<Values> = pick(given, ['email', ...env.accountRules.fields]);
    await runHook(env, 'beforeUpdate', { user: previous, values });
    const email = values.email === undefined ? undefined : await emailToStore(env, values.email);
    const user = await accountsOf(env).update(id, { ...values, email });
    if (user.email !== previous.email) {
      // These were sent to the old address.
      await storedTokens(env).deleteAll({ user_id: id, family: RESET });
      await logChange(env, { user_id: id }, 'address changed');
    }
    await runHook(env, 'afterUpdate', { user, previous });
    return user;
  });
}

export function setDisabled(outer: AccountsEnv, id: string, disabled: boolean): Promise<void> {
  return withAccount(outer, id, async (env, account) => {
    if (isDisabled(account) === disabled) return;
    const _password_hash = markedHash(account._password_hash, disabled);
    await accountsOf(env).update(id, { _password_hash });
    await revokeTokens(env, id);
    await logChange(env, { user_id: id }, disabled ? 'account disabled' : 'account enabled');
  });
}

/** A taken address gets its stored spelling, so the unique index rejects it, even in a race. */
async function emailToStore(env: AccountsEnv, email: string): Promise<string> {
  const taken = await accountWith(env, email);
  if (!taken && !isAddress(email)) reject('body', ['email'], 'must be an address', 'wrong_format');
  return taken?.email ?? storedEmail(email);
}
