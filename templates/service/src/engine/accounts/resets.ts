import { ServiceError } from '../runtime/service-error.js';
import { accountsOf, accountWith, hooksOf, logChange, runHook, withAccount } from './context.js';
import { unlocked, type Account, type AccountsEnv } from './context.js';
import { storePassword } from './credentials.js';
import { detach } from './detach.js';
import { hashNewPassword, isDisabled } from './passwords.js';
import { findToken, hasExpired, RESET, storeToken } from './stored-tokens.js';

const RESET_TTL_SECONDS = 30 * 60;

/** Does not wait for the address to be looked up, and so does the same for every one. */
export async function requestReset(outer: AccountsEnv, email: string): Promise<void> {
  await outer.accountRules.throttle?.countResetRequest(outer, email);
  // The transaction may be the one that creates the account.
  await outer.afterCommit(async (env) =>
    detach(env, 'a reset token was not sent', (own) => sendResetToken(own, email)),
  );
}

async function sendResetToken(env: AccountsEnv, email: string): Promise<void> {
  if (!hooksOf(env).sendResetToken) {
    throw new Error('src/custom/hooks/user.ts has no hook sendResetToken');
  }
  const user = await accountWith(env, email);
  if (!user || isDisabled(user)) return;
  await runHook(env, 'sendResetToken', { user, ...(await createResetToken(env, user.id)) });
}

export function createResetToken(
  outer: AccountsEnv,
  id: string,
  ttlSeconds = RESET_TTL_SECONDS,
): Promise<{ token: string; expires_at: string }> {
  return withAccount(outer, id, async (env, { id: user_id }) => {
    await logChange(env, { user_id }, 'reset token created');
    return storeToken(env, { user_id, family: RESET }, ttlSeconds);
  });
}

export async function resetPassword(
  outer: AccountsEnv,
  token: string,
  password: string,
): Promise<Account> {
  const { throttle } = outer.accountRules;
  await throttle?.countReset(outer);
  const account = await ownerOf(unlocked(outer), token);
  const hash = await hashNewPassword(outer, password, account);
  await withAccount(outer, account.id, async (env) => {
    // Another request may have used the token meanwhile.
    await storePassword(env, await ownerOf(env, token), hash);
  });
  await throttle?.forgetGuesses(outer, account.email);
  return account;
}

async function ownerOf(env: AccountsEnv, token: string): Promise<Account> {
  const stored = await findToken(env, token, RESET);
  const account = stored && (await accountsOf(env).find(stored.user_id));
  if (account && !hasExpired(stored) && !isDisabled(account)) return account;
  env.logger.info({ user_id: account?.id }, 'reset token rejected');
  throw new ServiceError({ code: 'auth/invalid_token' });
}
