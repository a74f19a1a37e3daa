import { randomUUID } from 'node:crypto';
import { contextOf } from '../runtime/request-context.js';
import { ServiceError, type CodedError } from '../runtime/service-error.js';
import { accountsOf, atomically, hooksOf, runHook, withAccount } from './context.js';
import type { Account, AccountsEnv } from './context.js';
import { detach } from './detach.js';
import { isDisabled } from './passwords.js';
import { rolesOf } from './roles.js';
import { findToken, hasExpired, RESET, storedTokens, storeToken } from './stored-tokens.js';
import type { StoredToken } from './stored-tokens.js';

export const REFRESH_TTL_SECONDS = 30 * 24 * 60 * 60;

export interface Tokens {
  access_token: string;
  refresh_token: string;
  token_type: string;
  expires_in: number;
}

/** Call it with the account locked. */
export async function startSession(env: AccountsEnv, user: Account): Promise<Tokens> {
  await runHook(env, 'beforeLogin', { user });
  return issueTokens(env, user, randomUUID());
}

export async function accessTokenFor(env: AccountsEnv, user: Account): Promise<string> {
  if (isDisabled(user)) throw new ServiceError({ code: 'auth/invalid_credentials' });
  const roles = await rolesOf(env, user.id);
  const claims = await hooksOf(env).claims?.(env, { user, roles });
  if (claims?.ok === false && claims.error) throw new ServiceError(claims.error as CodedError);
  const { request } = env.call;
  if (request?.res && !request.res.headersSent) {
    // The response is likely to hold the token, and must not be stored (RFC 6749, section 5.1).
    request.res.setHeader('Cache-Control', 'no-store');
    contextOf(request).hasTokens = true;
  }
  return env.accessTokens.sign(user.id, roles, { ...claims });
}

export async function rotateSession(outer: AccountsEnv, token: string): Promise<Tokens> {
  // A rejection is returned, because the revocation that comes with it must commit.
  const outcome = await atomically(outer, async (env): Promise<Tokens | string> => {
    const seen = await findToken(env, token, 'refresh');
    const account = seen && (await accountsOf(env).find(seen.user_id, { lock: true }));
    const current = seen && (await storedTokens(env).find(seen.id));
    if (!account || !current || isDisabled(account)) return 'auth/invalid_token';
    if (current.used) {
      await revokeReused(env, current);
      return 'auth/invalid_token';
    }
    if (hasExpired(current)) return 'auth/expired_token';
    await storedTokens(env).update(current.id, { used: true });
    return issueTokens(env, account, current.family);
  });
  if (typeof outcome === 'string') throw new ServiceError({ code: outcome });
  return outcome;
}

/** Ends the session that `token` belongs to, or with no token, all of the user's sessions. */
export function endSessions(outer: AccountsEnv, userId: string, token?: string): Promise<void> {
  return atomically(outer, async (env) => {
    await accountsOf(env).find(userId, { lock: true });
    const current = token === undefined ? undefined : await findToken(env, token, 'refresh');
    if (token !== undefined && !current) return;
    // Whoever has stolen a session must not be able to cancel the owner's reset.
    const family = current?.family ?? { not: RESET };
    await storedTokens(env).deleteAll({ user_id: userId, family });
  });
}

/** A reused token may have been stolen, so its whole family is revoked. */
async function revokeReused(env: AccountsEnv, { user_id, family }: StoredToken): Promise<void> {
  env.logger.warn({ user_id }, 'a refresh token was used twice');
  await storedTokens(env).deleteAll({ family });
  // In a custom operation, the rejection rolls that back.
  detach(env, 'a session was not revoked', (own) =>
    withAccount(own, user_id, (locked) => storedTokens(locked).deleteAll({ family })),
  );
}

async function issueTokens(env: AccountsEnv, user: Account, family: string): Promise<Tokens> {
  const access_token = await accessTokenFor(env, user);
  const { token } = await storeToken(env, { user_id: user.id, family }, REFRESH_TTL_SECONDS);
  const { scheme = 'Bearer', ttlSeconds } = env.accessTokens;
  return { access_token, refresh_token: token, token_type: scheme, expires_in: ttlSeconds };
}
