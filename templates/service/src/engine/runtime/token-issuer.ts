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
  /** @default 'sub' */
  subjectClaim?: string;
  /** @default 'aud' */
  audienceClaim?: string;
  scheme?: string;
}

export interface TokenIssuer {
  ttlSeconds: number;
  scheme?: string;
  sign(subject: string): string;
}

/** Signs the access tokens of the service's own accounts, with the key that auth checks. */
export function tokenIssuer(options: TokenIssuerOptions, platform: Platform): TokenIssuer {
  const { ttlSeconds, algorithms, issuer, audience, scheme } = options;
  const { subjectClaim = 'sub', audienceClaim = 'aud' } = options;
  const algorithm = algorithms[0] ?? 'HS256';
  const sign = createSigner({
    key: usesSecret(algorithm)
      ? jwtSecret(algorithms, platform)
      : jwtPrivateKey(algorithm, platform).export({ type: 'pkcs8', format: 'pem' }),
    algorithm: algorithm as Algorithm,
    expiresIn: ttlSeconds * 1000,
  });
  const claims = { iss: issuer, ...(audience && { [audienceClaim]: audience }) };
  return {
    ttlSeconds,
    scheme,
    sign: (id) => sign({ sub: id, jti: randomUUID(), ...claims, [subjectClaim]: id }),
  };
}
