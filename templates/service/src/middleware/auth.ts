import type { NextFunction, Request, Response } from 'express';
import type { Middleware } from '../runtime/chain.js';
import type { Platform } from '../runtime/platform.js';
import { contextOf } from '../runtime/request-context.js';
import { ServiceError } from '../runtime/service-error.js';
import type { TokenRules, Transport, Verdict, Verifier } from './auth/credentials.js';
import { coversRequest, type Scope } from './scope.js';

export interface AuthOptions {
  /** Where a caller is required. Elsewhere, good credentials count and bad ones are ignored. */
  scope?: Scope;
  /** The first that finds credentials decides. */
  transports: readonly Transport[];
  verifier: (rules: TokenRules, platform: Platform) => Verifier;
  rules: TokenRules;
}

/** Finds out who is calling, and refuses a request in its scope that names nobody. */
export function auth(
  { scope, transports, verifier, rules }: AuthOptions,
  platform: Platform,
): Middleware {
  const needsCaller = coversRequest(scope);
  const verify = verifier(rules, platform);
  platform.verifyToken = verify;

  const settle = (verdict: Verdict, req: Request, res: Response, next: NextFunction): unknown => {
    if (typeof verdict !== 'string') contextOf(req).caller = verdict;
    if (typeof verdict !== 'string' || !needsCaller(req)) return next();
    const refuse = (earlier?: unknown): void =>
      next(earlier ?? new ServiceError({ code: verdict }));
    return platform.beforeRefusal ? platform.beforeRefusal(req, res, refuse) : refuse();
  };

  return (req, res, next) => {
    if (contextOf(req).caller) return next();
    for (const transport of transports) {
      const verdict = transport(req, verify, rules);
      if (verdict instanceof Promise) return verdict.then((found) => settle(found, req, res, next));
      if (verdict) return settle(verdict, req, res, next);
    }
    return settle('auth/missing_token', req, res, next);
  };
}
