import type { NextFunction, Request, Response } from 'express';
import type { Caller } from '../engine/runtime/caller.js';
import type { Middleware } from '../engine/runtime/chain.js';
import type { LogFields } from '../engine/runtime/logger.js';
import type { Platform } from '../engine/runtime/platform.js';
import { contextOf } from '../engine/runtime/request-context.js';
import { ServiceError } from '../engine/runtime/service-error.js';
import { Rejection } from './auth/credentials.js';
import type { TokenRules, Transport, Verdict, Verifier } from './auth/credentials.js';
import { coversRequest, type Scope } from '../engine/pipeline/scope.js';

export interface AuthOptions {
  /** Where a caller is required. Elsewhere, good credentials count and bad ones are ignored. */
  scope?: Scope;
  /** The first that finds credentials decides. */
  transports: readonly Transport[];
  verifier: (rules: TokenRules, platform: Platform) => Verifier;
  rules: TokenRules;
}

const NO_CREDENTIALS = new Rejection('auth/missing_token');
const OTHER_SCHEME = new Rejection(
  'auth/missing_token',
  'The Authorization header has no token under a scheme that auth reads.',
);

/** Finds out who is calling, and refuses a request in its scope that names nobody. */
export function auth(
  { scope, transports, verifier, rules }: AuthOptions,
  platform: Platform,
): Middleware {
  const needsCaller = coversRequest(scope);
  const verify = verifier(rules, platform);
  const log = ({ code, reason }: Rejection, fields?: LogFields): void => {
    if (reason) platform.logger.info({ ...fields, error_code: code, reason }, 'token rejected');
  };
  const callerOrCode = (verdict: Verdict): Caller | string => {
    if (!(verdict instanceof Rejection)) return verdict;
    log(verdict);
    return verdict.code;
  };
  platform.verifyToken = (token) => {
    const verdict = verify(token);
    return verdict instanceof Promise ? verdict.then(callerOrCode) : callerOrCode(verdict);
  };

  const settle = (verdict: Verdict, req: Request, res: Response, next: NextFunction): unknown => {
    const context = contextOf(req);
    if (!(verdict instanceof Rejection)) context.caller = verdict;
    if (!(verdict instanceof Rejection) || !needsCaller(req)) return next();
    const refuse = (earlier?: unknown): void => {
      if (earlier) return next(earlier);
      log(verdict, { ...context.logFields, request_id: context.requestId });
      next(new ServiceError({ code: verdict.code }));
    };
    return platform.beforeRejection ? platform.beforeRejection(req, res, refuse) : refuse();
  };

  return (req, res, next) => {
    if (contextOf(req).caller) return next();
    for (const transport of transports) {
      const verdict = transport(req, verify, rules);
      if (verdict instanceof Promise) return verdict.then((found) => settle(found, req, res, next));
      if (verdict) return settle(verdict, req, res, next);
    }
    return settle(req.headers.authorization ? OTHER_SCHEME : NO_CREDENTIALS, req, res, next);
  };
}
