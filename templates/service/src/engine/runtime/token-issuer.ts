import { randomUUID } from 'node:crypto';
import { createSigner, type Algorithm } from 'fast-jwt';
import { claimOf, namesIn } from './caller.js';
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
  /** The first one gets the roles. @default ['scope'] */
  scopeClaims?: readonly string[];
  scheme?: string;
}

export interface TokenIssuer {
  ttlSeconds: number;
  scheme?: string;
  sign(subject: string, roles?: readonly string[], claims?: Record<string, unknown>): string;
}

/** Only the issuer sets these. */
const REGISTERED = ['iss', 'sub', 'aud', 'exp', 'nbf', 'iat', 'jti'];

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
  const own = { iss: issuer, ...(audience && { [audienceClaim]: audience }) };
  const scopeClaim = options.scopeClaims?.[0] ?? 'scope';
  return {
    ttlSeconds,
    scheme,
    sign(id, roles = [], added = {}) {
      const claims = Object.fromEntries(
        Object.entries(added).filter(([name]) => !REGISTERED.includes(name)),
      );
      if (roles.length > 0) {
        const scopes = [...roles, ...namesIn(claimOf(claims, scopeClaim))];
        // RFC 8693 has this one claim as text.
        claims[scopeClaim] = scopeClaim === 'scope' ? scopes.join(' ') : scopes;
      }
      return sign({ ...claims, sub: id, jti: randomUUID(), ...own, [subjectClaim]: id });
    },
  };
}
