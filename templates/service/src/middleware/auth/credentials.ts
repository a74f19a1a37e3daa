import type { Request } from 'express';
import type { Caller } from '../../engine/runtime/caller.js';

export interface TokenRules {
  algorithms: readonly string[];
  issuer?: string;
  audience?: string | string[];
  /** @default 'sub' */
  subjectClaim?: string;
  /** @default ['scope', 'scp', 'roles'] */
  scopeClaims?: readonly string[];
  /** @default 'aud' */
  audienceClaim?: string;
  /** The word before the token in the Authorization header. @default 'Bearer' */
  scheme?: string;
  /** Whether the service signs tokens itself, with the first algorithm. @default false */
  signs?: boolean;
  /** The header that an API key comes in, in lower case. */
  keyHeader?: string;
}

type RejectionCode =
  | 'auth/missing_token'
  | 'auth/invalid_token'
  | 'auth/expired_token'
  | 'auth/csrf'
  | 'service/unavailable';

/** The caller is sent the code. The reason is for the log, and quotes nothing from the token. */
export class Rejection {
  constructor(
    readonly code: RejectionCode,
    readonly reason?: string,
  ) {}
}

export function invalidToken(reason: string): Rejection {
  return new Rejection('auth/invalid_token', reason);
}

export type AuthResult = Caller | Rejection;

/** Verifies a token or key. It returns a promise only when it has to wait. */
export type Verifier = (token: string) => AuthResult | Promise<AuthResult>;

/** Finds credentials in one part of a request and verifies them. Undefined if there are none. */
export type Transport = (
  req: Request,
  verify: Verifier,
  rules: TokenRules,
) => ReturnType<Verifier> | undefined;

export const bearerTransport: Transport = (req, verify, { scheme = 'Bearer' }) => {
  const header = req.headers.authorization;
  if (header?.[scheme.length] !== ' ') return undefined;
  const matches =
    header.startsWith(scheme) || header.toLowerCase().startsWith(scheme.toLowerCase());
  return matches ? verify(header.slice(scheme.length).trimStart()) : undefined;
};
