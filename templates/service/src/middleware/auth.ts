import type { NextFunction, Request } from 'express';
import type { Middleware } from '../runtime/chain.js';
import type { Platform } from '../runtime/platform.js';
import { contextOf } from '../runtime/request-context.js';
import { ServiceError } from '../runtime/service-error.js';
import type { Transport, Verdict, Verifier } from './auth/credentials.js';
import { coversRequest, type Scope } from './scope.js';

export interface AuthOptions<Rules> {
  /** Where a caller is required. Elsewhere, good credentials count and bad ones are ignored. */
  scope: Scope;
  /** The first that finds credentials decides. */
  transports: readonly Transport[];
  verifier: (rules: Rules, platform: Platform) => Verifier;
  rules: Rules;
}

/** Finds out who is calling, and refuses a request in its scope that names nobody. */
export function auth<Rules>(
  { scope, transports, verifier, rules }: AuthOptions<Rules>,
  platform: Platform,
): Middleware {
  const needsCaller = coversRequest(scope);
  const verify = verifier(rules, platform);
  platform.verifyToken = verify;

  const settle = (verdict: Verdict, req: Request, next: NextFunction): void => {
    if (typeof verdict !== 'string') contextOf(req).caller = verdict;
    else if (needsCaller(req)) return next(new ServiceError({ code: verdict }));
    next();
  };

  return (req, _res, next) => {
    if (contextOf(req).caller) return next();
    for (const transport of transports) {
      const verdict = transport(req, verify);
      if (verdict instanceof Promise) return verdict.then((found) => settle(found, req, next));
      if (verdict) return settle(verdict, req, next);
    }
    return settle('auth/missing_token', req, next);
  };
}
