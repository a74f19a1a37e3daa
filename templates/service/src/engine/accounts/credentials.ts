import { ServiceError } from '../runtime/service-error.js';
import { accountsOf, accountWith, existingAccount, logChange, runHook } from './context.js';
import { unlocked, withAccount, type Account, type AccountsEnv } from './context.js';
import { hashNewPassword, isDisabled, markedHash, passwordMatches } from './passwords.js';
import { startSession, type Tokens } from './sessions.js';
import { revokeTokens } from './stored-tokens.js';

export async function logIn(
  outer: AccountsEnv,
  email: string,
  password: string,
): Promise<{ user: Account; tokens: Tokens }> {
  const account = await accountWith(unlocked(outer), email);
  if (!(await isRight(outer, email, password, account)) || !account) throw wrongPassword();
  return withAccount(outer, account.id, async (env, user) => {
    assertUnchanged(account, user);
    return { user, tokens: await startSession(env, user) };
  });
}

export async function checkPassword(
  env: AccountsEnv,
  id: string,
  password: string,
): Promise<boolean> {
  const account = await accountsOf(unlocked(env)).find(id);
  return isRight(env, account?.email ?? id, password, account);
}

export async function changePassword(
  outer: AccountsEnv,
  account: Account,
  current: string,
  password: string,
): Promise<void> {
  if (!(await isRight(outer, account.email, current, account))) throw wrongPassword();
  const hash = await hashNewPassword(outer, password, account);
  return withAccount(outer, account.id, (env, locked) => {
    assertUnchanged(account, locked);
    return storePassword(env, locked, hash);
  });
}

export async function setPassword(outer: AccountsEnv, id: string, password: string): Promise<void> {
  const hash = await hashNewPassword(outer, password, await existingAccount(unlocked(outer), id));
  return withAccount(outer, id, (env, account) => storePassword(env, account, hash));
}

/** Call it with the account locked. A disabled account stays disabled. */
export async function storePassword(
  env: AccountsEnv,
  account: Account,
  hash: string,
): Promise<void> {
  const _password_hash = markedHash(hash, isDisabled(account));
  const user = await accountsOf(env).update(account.id, { _password_hash });
  await revokeTokens(env, user.id);
  await logChange(env, { user_id: user.id }, 'password changed');
  await runHook(env, 'afterSetPassword', { user });
}

async function isRight(
  env: AccountsEnv,
  email: string,
  password: string,
  account: Account | undefined,
): Promise<boolean> {
  const check = (): Promise<boolean> => passwordMatches(password, account);
  const matches = await (env.accountRules.throttle?.guess(env, email, check) ?? check());
  if (!matches) env.logger.info({ user_id: account?.id }, 'password rejected');
  return matches;
}

/** A password is checked without the lock, and may have been changed or disabled meanwhile. */
function assertUnchanged(checked: Account, locked: Account): void {
  if (locked._password_hash !== checked._password_hash) throw wrongPassword();
}

function wrongPassword(): ServiceError {
  return new ServiceError({ code: 'auth/invalid_credentials' });
}
