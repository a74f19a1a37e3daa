import { createPublicKey, type KeyObject } from 'node:crypto';
import { createDecoder } from 'fast-jwt';
import type { Platform } from '../../engine/runtime/platform.js';
import {
  algorithmOf,
  jwtPrivateKey,
  KEY_REQUIREMENTS,
  pemVariable,
  usesSecret,
} from '../../engine/runtime/signing-keys.js';
import { StartError } from '../../engine/runtime/start-error.js';
import { invalidToken, Rejection } from './credentials.js';
import type { TokenRules, AuthResult, Verifier } from './credentials.js';
import { KeySet, type PublishedKey } from './jwks.js';
import { BAD_SIGNATURE, MALFORMED, UNLISTED_ALGORITHM } from './jwt.js';
import { keyCheck, withCache, secretCheck, tokenCache } from './jwt.js';

interface Key {
  algorithm: string;
  id?: string;
  check: (token: string) => AuthResult;
}

const UNKNOWN_KEY = invalidToken("No key has the token's algorithm and key id.");
const NO_KEYS = new Rejection('service/unavailable', 'The keys at JWKS_URL are not known.');

const decode = createDecoder({ complete: true }) as (token: string) => {
  header: { alg?: unknown; kid?: unknown };
};

/**
 * Verifies tokens against `JWT_PUBLIC_KEY` and `JWKS_URL`, and `JWT_SECRET` if an HS algorithm is
 * listed too. A key serves its own algorithm only, whatever a token's header claims.
 */
export function publicKeyVerifier(rules: TokenRules, platform: Platform): Verifier {
  const fixed = fixedKeys(rules, platform);
  const url = jwksUrl(platform);
  if (fixed.length === 0 && !url) {
    throw new StartError(`Set JWT_PUBLIC_KEY or JWKS_URL to check ${rules.algorithms.join(', ')}`);
  }
  if (url) warnOfUncheckedClaims(rules, platform);
  const known = tokenCache();
  const prepare = (published: PublishedKey[]): Key[] => {
    // The key that signed a cached token may have been removed.
    known.clear();
    return published.flatMap((key) => usable(key, rules));
  };
  const keySet = url ? new KeySet(url, prepare, platform) : undefined;

  const verify: Verifier = (token) => {
    let header;
    try {
      ({ header } = decode(token));
    } catch {
      return MALFORMED;
    }
    const { alg, kid } = header;
    if (typeof alg !== 'string' || !rules.algorithms.includes(alg)) return UNLISTED_ALGORITHM;
    const matches = ({ algorithm, id }: Key): boolean =>
      algorithm === alg && (id === undefined || kid === undefined || id === kid);
    const result = checkWithKeys(fixed.filter(matches), token);
    const needsKey = result === UNKNOWN_KEY || result === BAD_SIGNATURE;
    if (!needsKey || !keySet || usesSecret(alg)) return result;
    return keySet.find(matches).then((keys) => (keys ? checkWithKeys(keys, token) : NO_KEYS));
  };
  return withCache(verify, known);
}

/** An issuer signs for many tenants and APIs with the same keys. */
function warnOfUncheckedClaims(rules: TokenRules, { logger }: Platform): void {
  const unset = (['issuer', 'audience'] as const).filter((key) => !rules[key]).join(' and no ');
  if (!unset) return;
  const risk = 'so tokens for other tenants or APIs may be accepted';
  logger.warn({}, `JWKS_URL is set, but auth has no ${unset}, ${risk}`);
}

/** The result from the key that signed the token. */
function checkWithKeys(keys: readonly Key[], token: string): AuthResult {
  for (const { check } of keys) {
    const result = check(token);
    if (result !== BAD_SIGNATURE) return result;
  }
  return keys.length > 0 ? BAD_SIGNATURE : UNKNOWN_KEY;
}

function usable({ key, id, algorithm: stated }: PublishedKey, rules: TokenRules): Key[] {
  const algorithm = algorithmOf(key);
  if (!algorithm || !rules.algorithms.includes(algorithm)) return [];
  if (stated !== undefined && stated !== algorithm) return [];
  const pem = key.export({ type: 'spki', format: 'pem' });
  return [{ algorithm, id, check: keyCheck(pem, { ...rules, algorithms: [algorithm] }) }];
}

function fixedKeys(rules: TokenRules, platform: Platform): Key[] {
  const keys = configuredKeys(platform).flatMap((key) => {
    const found = usable({ key }, rules);
    if (found.length > 0) return found;
    const listed = rules.algorithms.join(', ');
    throw new StartError(`A key in JWT_PUBLIC_KEY matches none of ${listed}. ${KEY_REQUIREMENTS}`);
  });
  const [signing = ''] = rules.algorithms;
  if (rules.signs && !usesSecret(signing)) {
    keys.push(...usable({ key: createPublicKey(jwtPrivateKey(signing, platform)) }, rules));
  }
  for (const algorithm of rules.algorithms.filter(usesSecret)) {
    keys.push({ algorithm, check: secretCheck(rules, platform) });
  }
  return keys;
}

/** Several keys, one after the other, let the old and the new overlap. */
function configuredKeys(platform: Platform): KeyObject[] {
  const text = pemVariable('JWT_PUBLIC_KEY', platform)?.trim();
  try {
    return text?.split(/(?=-----BEGIN )/).map((pem) => createPublicKey(pem)) ?? [];
  } catch {
    throw new StartError('JWT_PUBLIC_KEY must hold public keys or certificates in PEM form');
  }
}

function jwksUrl(platform: Platform): string | undefined {
  const url = platform.variable('JWKS_URL');
  if (!url || (/^https?:\/\//.test(url) && URL.canParse(url))) return url;
  throw new StartError('JWKS_URL must be an http or https URL');
}
