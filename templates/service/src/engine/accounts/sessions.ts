import { createHash, randomBytes, randomUUID } from 'node:crypto';
import type { CoreEnv } from '../resources/core-env.js';
import { err, ok, unwrap, type Result } from '../resources/result.js';
import type { Repository, Row } from '../resources/storage.js';
import type { CodedError } from '../runtime/service-error.js';

export const ACCOUNTS_TABLE = '_accounts';
export const REFRESH_TTL_SECONDS = 30 * 24 * 60 * 60;

export interface Tokens {
  access_token: string;
  refresh_token: string;
  token_type: string;
  expires_in: number;
}

export interface AccountsEnv extends CoreEnv {
  readonly accessTokens: { ttlSeconds: number; scheme?: string; sign(subject: string): string };
}

/** Each login starts a token family, and each refresh replaces the family's one unused token. */
interface RefreshToken extends Row {
  token_hash: string;
  user_id: string;
  family: string;
  used: boolean;
  expires_at: string;
}

export async function startSession(outer: AccountsEnv, userId: string): Promise<Result<Tokens>> {
  return outer.transaction(async (env) => ok(await issueTokens(env, userId, randomUUID())));
}

export async function rotateSession(outer: AccountsEnv, token: string): Promise<Result<Tokens>> {
  // A rejection is wrapped in `ok`, because the revocation that comes with it must commit.
  const outcome = await outer.transaction(async (env): Promise<Result<Result<Tokens>>> => {
    const reject = (code: CodedError['code']): Result<Result<Tokens>> => ok(err({ code }));
    const seen = await refreshTokens(env).findOne({ token_hash: digest(token) });
    if (seen) await lockAccount(env, seen.user_id);
    const current = seen && (await refreshTokens(env).find(seen.id));
    if (!current) return reject('auth/invalid_token');
    if (current.used) {
      // A reused token may have been stolen, so its whole family is revoked.
      await refreshTokens(env).deleteAll({ family: current.family });
      return reject('auth/invalid_token');
    }
    if (current.expires_at <= new Date().toISOString()) return reject('auth/expired_token');
    await refreshTokens(env).update(current.id, { used: true });
    return ok(ok(await issueTokens(env, current.user_id, current.family)));
  });
  return unwrap(outcome);
}

/** Ends the session that `token` belongs to, or with no token, all of the user's sessions. */
export function endSessions(
  outer: CoreEnv,
  userId: string,
  token?: string,
): Promise<Result<undefined>> {
  return outer.transaction(async (env) => {
    await lockAccount(env, userId);
    const tokens = refreshTokens(env);
    if (token === undefined) {
      await tokens.deleteAll({ user_id: userId });
    } else {
      const current = await tokens.findOne({ token_hash: digest(token), user_id: userId });
      if (current) await tokens.deleteAll({ family: current.family });
    }
    return ok();
  });
}

async function issueTokens(env: AccountsEnv, userId: string, family: string): Promise<Tokens> {
  const token = randomBytes(32).toString('base64url');
  const now = Date.now();
  const tokens = refreshTokens(env);
  await tokens.deleteAll({ user_id: userId, expires_at: { lt: new Date(now).toISOString() } });
  await tokens.insert({
    token_hash: digest(token),
    user_id: userId,
    family,
    used: false,
    expires_at: new Date(now + REFRESH_TTL_SECONDS * 1000).toISOString(),
  });
  return {
    access_token: env.accessTokens.sign(userId),
    refresh_token: token,
    token_type: env.accessTokens.scheme ?? 'Bearer',
    expires_in: env.accessTokens.ttlSeconds,
  };
}

/** Prevents a rotation from issuing a new token during a concurrent revocation. */
async function lockAccount(env: CoreEnv, userId: string): Promise<void> {
  await env.storage.repository(ACCOUNTS_TABLE).find(userId, { lock: true });
}

function refreshTokens(env: CoreEnv): Repository<RefreshToken> {
  return env.storage.repository('_refresh_tokens');
}

/** Tokens are random, so a fast hash is enough to make a stolen table useless. */
function digest(token: string): string {
  return createHash('sha256').update(token).digest('base64url');
}
