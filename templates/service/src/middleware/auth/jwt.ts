import { createVerifier, TOKEN_ERROR_CODES, type Algorithm } from 'fast-jwt';
import { LRUCache } from 'lru-cache';
import type { Caller } from '../../engine/runtime/caller.js';
import type { Platform } from '../../engine/runtime/platform.js';
import { jwtSecret, usesSecret } from '../../engine/runtime/signing-keys.js';
import { callerOf } from './claims.js';
import { invalidToken, Rejection } from './credentials.js';
import type { TokenRules, AuthResult, Verifier } from './credentials.js';
import { assertResolved } from './unresolved.js';

const CACHED_TOKENS = 4096;
/** After this, a token's key is looked up again, which refreshes keys that are due. */
const CACHE_TTL_MS = 60_000;
/** An issuer whose clock runs a little ahead makes tokens that are not valid yet. */
const CLOCK_SKEW_MS = 5000;

export const BAD_SIGNATURE = invalidToken('The token signature is invalid.');
export const UNLISTED_ALGORITHM = invalidToken('The token algorithm is not a listed one.');
export const MALFORMED = invalidToken('The token is not a JWT.');
const EXPIRED = new Rejection('auth/expired_token', 'The token has expired.');

/** Verifies tokens that were signed with `JWT_SECRET`. */
export function secretVerifier(rules: TokenRules, platform: Platform): Verifier {
  return withCache(secretCheck(rules, platform));
}

export function secretCheck(rules: TokenRules, platform: Platform): (token: string) => AuthResult {
  assertResolved('JWT_SECRET', platform);
  const algorithms = rules.algorithms.filter(usesSecret);
  return keyCheck(jwtSecret(algorithms, platform), { ...rules, algorithms });
}

/** Checks the signature against one key, and the claims against the rules. */
export function keyCheck(key: string | Buffer, rules: TokenRules): (token: string) => AuthResult {
  const verify = createVerifier({
    key,
    algorithms: rules.algorithms as Algorithm[],
    allowedIss: rules.issuer,
    // The library does not check an absent claim unless it is listed here.
    requiredClaims: ['exp', ...(rules.issuer ? ['iss'] : [])],
    clockTolerance: CLOCK_SKEW_MS,
  });
  return (token) => {
    let claims: Record<string, unknown>;
    try {
      claims = verify(token) as Record<string, unknown>;
    } catch (error) {
      return rejectionFor(error as Error);
    }
    return expiryOf(claims) <= Date.now() ? EXPIRED : callerOf(claims, rules);
  };
}

/** Passes on only those of the library's messages that quote no text from the token. */
function rejectionFor({ code, message }: { code?: string; message: string }): Rejection {
  switch (code) {
    case TOKEN_ERROR_CODES.expired:
      return EXPIRED;
    case TOKEN_ERROR_CODES.invalidAlgorithm:
      return UNLISTED_ALGORITHM;
    case TOKEN_ERROR_CODES.invalidSignature:
    case TOKEN_ERROR_CODES.missingSignature:
    case TOKEN_ERROR_CODES.verifyError:
      return BAD_SIGNATURE;
    case TOKEN_ERROR_CODES.invalidCritHeader:
      return invalidToken('The crit header is not supported.');
    case TOKEN_ERROR_CODES.inactive:
    case TOKEN_ERROR_CODES.invalidClaimType:
    case TOKEN_ERROR_CODES.invalidClaimValue:
    case TOKEN_ERROR_CODES.missingRequiredClaim:
      return invalidToken(message);
    default:
      return MALFORMED;
  }
}

export function tokenCache(): LRUCache<string, { caller: Caller; until: number }> {
  return new LRUCache({ max: CACHED_TOKENS });
}

/** Caches verified tokens, which saves the signature check. Rejections are never cached. */
export function withCache(verify: Verifier, cache = tokenCache()): Verifier {
  const store = (token: string, result: AuthResult): AuthResult => {
    if (result instanceof Rejection) return result;
    const until = Math.min(expiryOf(result.claims), Date.now() + CACHE_TTL_MS);
    cache.set(token, { caller: result, until });
    return result;
  };
  return (token) => {
    const entry = cache.get(token);
    if (entry && Date.now() < entry.until) return entry.caller;
    const result = verify(token);
    return result instanceof Promise
      ? result.then((settled) => store(token, settled))
      : store(token, result);
  };
}

function expiryOf(claims: Caller['claims']): number {
  return Number(claims.exp) * 1000;
}
