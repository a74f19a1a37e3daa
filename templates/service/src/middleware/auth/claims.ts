import { claimOf, namesIn, type Caller } from '../../engine/runtime/caller.js';
import { invalidToken, type TokenRules, type AuthResult } from './credentials.js';

const SCOPE_CLAIMS = ['scope', 'scp', 'roles'];

/** The caller that a verified token names, if the token is meant for this service. */
export function callerOf(claims: Caller['claims'], rules: TokenRules): AuthResult {
  const { audience, audienceClaim = 'aud', subjectClaim = 'sub' } = rules;
  if (audience) {
    const stated = [claimOf(claims, audienceClaim) ?? []].flat();
    if (stated.length === 0) return invalidToken(`The ${audienceClaim} claim is required.`);
    if (![audience].flat().some((name) => stated.includes(name))) {
      return invalidToken(`The ${audienceClaim} claim names another audience.`);
    }
  }
  const subject = claimOf(claims, subjectClaim);
  // JSON rounds a larger number, which could give two callers one id.
  const id = Number.isSafeInteger(subject) ? String(subject) : subject;
  if (typeof id !== 'string' || id === '' || id.includes('\0')) {
    return invalidToken(`The ${subjectClaim} claim must be text, or a whole number below 2^53.`);
  }
  const { scopeClaims = SCOPE_CLAIMS } = rules;
  return { id, scopes: scopeClaims.flatMap((name) => namesIn(claimOf(claims, name))), claims };
}
