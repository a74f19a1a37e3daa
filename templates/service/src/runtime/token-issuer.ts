import { randomUUID } from 'node:crypto';
import { createSigner, type Algorithm } from 'fast-jwt';
import type { Platform } from './platform.js';
import { jwtPrivateKey, jwtSecret, usesSecret } from './signing-keys.js';

export interface TokenIssuerOptions {
  ttlSeconds: number;
  /** The first one signs. */
  algorithms: readonly string[];
  issuer?: string;
  audience?: string | string[];
}

export interface TokenIssuer {
  ttlSeconds: number;
  sign(subject: string): string;
}

/** Signs the access tokens of the service's own accounts, with the key that auth checks. */
export function tokenIssuer(
  { ttlSeconds, algorithms, issuer, audience }: TokenIssuerOptions,
  platform: Platform,
): TokenIssuer {
  const algorithm = algorithms[0] ?? 'HS256';
  const sign = createSigner({
    key: usesSecret(algorithm)
      ? jwtSecret(algorithms, platform)
      : jwtPrivateKey(algorithm, platform).export({ type: 'pkcs8', format: 'pem' }),
    algorithm: algorithm as Algorithm,
    expiresIn: ttlSeconds * 1000,
  });
  return {
    ttlSeconds,
    sign: (subject) => sign({ sub: subject, iss: issuer, aud: audience, jti: randomUUID() }),
  };
}
