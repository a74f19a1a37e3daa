import type { Request } from 'express';
import type { Caller } from '../../runtime/caller.js';

export interface TokenRules {
  algorithms: readonly string[];
  issuer?: string;
  audience?: string | string[];
  /** Whether the service signs tokens itself, with the first algorithm. */
  signs?: boolean;
  /** The header that an API key comes in, in lower case. */
  keyHeader?: string;
}

export type Refusal =
  | 'auth/missing_token'
  | 'auth/invalid_token'
  | 'auth/expired_token'
  | 'auth/csrf'
  | 'service/unavailable';

export type Verdict = Caller | Refusal;

/** Says whom a token or key names. It gives a promise only when it has to wait. */
export type Verifier = (token: string) => Verdict | Promise<Verdict>;

/** Finds credentials in one part of a request and has them verified; undefined if there are none. */
export type Transport = (
  req: Request,
  verify: Verifier,
  rules: TokenRules,
) => ReturnType<Verifier> | undefined;

const BEARER = /^bearer +/i;

export const bearerTransport: Transport = (req, verify) => {
  const header = req.headers.authorization;
  if (header === undefined) return undefined;
  if (header.startsWith('Bearer ') && header[7] !== ' ') return verify(header.slice(7));
  return BEARER.test(header) ? verify(header.replace(BEARER, '')) : undefined;
};
