import { createVerifier, TOKEN_ERROR_CODES, type Algorithm } from 'fast-jwt';
import { LRUCache } from 'lru-cache';
import type { Caller } from '../../runtime/caller.js';
import type { Platform } from '../../runtime/platform.js';
import { jwtSecret, usesSecret } from '../../runtime/signing-keys.js';
import type { TokenRules, Verdict, Verifier } from './credentials.js';
import { refuseUnresolved } from './unresolved.js';

const REMEMBERED_TOKENS = 4096;
/** Also bounds how long a token outlives the withdrawal of its key. */
const REMEMBERED_MS = 60_000;
/** An issuer whose clock runs a little ahead makes tokens that are not valid yet. */
const CLOCK_SKEW_MS = 5000;

/** Verifies tokens that were signed with `JWT_SECRET`. */
export function secretVerifier(rules: TokenRules, platform: Platform): Verifier {
  return remembering(secretCheck(rules, platform));
}

export function secretCheck(rules: TokenRules, platform: Platform): (token: string) => Verdict {
  refuseUnresolved('JWT_SECRET', platform);
  const algorithms = rules.algorithms.filter(usesSecret);
  return keyCheck(jwtSecret(algorithms, platform), { ...rules, algorithms });
}

/** Checks the signature against one key, and the claims against the rules. */
export function keyCheck(
  key: string | Buffer,
  { algorithms, issuer, audience }: TokenRules,
): (token: string) => Verdict {
  const verify = createVerifier({
    key,
    algorithms: algorithms as Algorithm[],
    allowedIss: issuer,
    allowedAud: audience,
    // The library passes over a claim that is absent, unless it is named here.
    requiredClaims: ['exp', ...(issuer ? ['iss'] : []), ...(audience ? ['aud'] : [])],
    clockTolerance: CLOCK_SKEW_MS,
  });
  return (token) => {
    let claims: Record<string, unknown>;
    try {
      claims = verify(token) as Record<string, unknown>;
    } catch (error) {
      const expired = (error as { code?: string }).code === TOKEN_ERROR_CODES.expired;
      return expired ? 'auth/expired_token' : 'auth/invalid_token';
    }
    const { sub, scope, roles } = claims;
    if (typeof sub !== 'string' || sub === '' || sub.includes('\0')) return 'auth/invalid_token';
    if (expiryOf(claims) <= Date.now()) return 'auth/expired_token';
    return { id: sub, scopes: namesIn(scope).concat(namesIn(roles)), claims };
  };
}

/** Spares a token that comes again the signature check. Refusals are never remembered. */
export function remembering(verify: Verifier): Verifier {
  const known = new LRUCache<string, { caller: Caller; until: number }>({ max: REMEMBERED_TOKENS });
  const remember = (token: string, verdict: Verdict): Verdict => {
    if (typeof verdict === 'string') return verdict;
    const until = Math.min(expiryOf(verdict.claims), Date.now() + REMEMBERED_MS);
    known.set(token, { caller: verdict, until });
    return verdict;
  };
  return (token) => {
    const entry = known.get(token);
    if (entry && Date.now() < entry.until) return entry.caller;
    const verdict = verify(token);
    return verdict instanceof Promise
      ? verdict.then((settled) => remember(token, settled))
      : remember(token, verdict);
  };
}

function expiryOf(claims: Caller['claims']): number {
  return Number(claims.exp) * 1000;
}

function namesIn(claim: unknown): string[] {
  if (typeof claim === 'string') return claim.split(' ').filter(Boolean);
  return Array.isArray(claim) ? claim.filter((name) => typeof name === 'string') : [];
}
