// Refresh tokens and reset tokens. Both are random, stored as hashes, and revoked together.
import { createHash, randomBytes } from 'node:crypto';
import type { CoreEnv } from '../resources/core-env.js';
import type { Repository, Row } from '../resources/storage.js';

/** The family of every reset token. */
export const RESET = 'reset';

/** Each login starts a token family, and each refresh replaces the family's one unused token. */
export interface StoredToken extends Row {
  token_hash: string;
  user_id: string;
  family: string;
  used: boolean;
  expires_at: string;
}

export function storedTokens(env: CoreEnv): Repository<StoredToken> {
  return env.storage.repository('_refresh_tokens');
}

export async function storeToken(
  env: CoreEnv,
  { user_id, family }: Pick<StoredToken, 'user_id' | 'family'>,
  ttlSeconds: number,
): Promise<{ token: string; expires_at: string }> {
  const token = randomBytes(32).toString('base64url');
  const now = Date.now();
  const expires_at = new Date(now + ttlSeconds * 1000).toISOString();
  const tokens = storedTokens(env);
  await tokens.deleteAll({ user_id, expires_at: { lt: new Date(now).toISOString() } });
  const token_hash = hashOf(token, family === RESET);
  await tokens.insert({ token_hash, user_id, family, used: false, expires_at });
  return { token, expires_at };
}

export function findToken(
  env: CoreEnv,
  token: string,
  kind: 'refresh' | typeof RESET,
): Promise<StoredToken | undefined> {
  return storedTokens(env).findOne({ token_hash: hashOf(token, kind === RESET) });
}

export function hasExpired({ expires_at }: StoredToken): boolean {
  return expires_at <= new Date().toISOString();
}

/** Ends every session of the account, and every reset that it has begun. */
export function revokeTokens(env: CoreEnv, userId: string): Promise<void> {
  return storedTokens(env).deleteAll({ user_id: userId });
}

/** A fast hash is enough for a random token. The prefix keeps the two kinds apart. */
function hashOf(token: string, isReset: boolean): string {
  return (isReset ? `${RESET}:` : '') + createHash('sha256').update(token).digest('base64url');
}
