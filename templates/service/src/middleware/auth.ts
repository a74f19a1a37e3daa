import type { NextFunction, Request, Response } from 'express';
import { coversRequest, type Scope } from '../engine/pipeline/scope.js';
import type { Caller } from '../engine/runtime/caller.js';
import type { Middleware } from '../engine/runtime/chain.js';
import type { LogFields } from '../engine/runtime/logger.js';
import type { Platform } from '../engine/runtime/platform.js';
import { contextOf } from '../engine/runtime/request-context.js';
import { ServiceError } from '../engine/runtime/service-error.js';
import { Rejection } from './auth/credentials.js';
import type { TokenRules, Transport, AuthResult, Verifier } from './auth/credentials.js';

export interface AuthOptions {
  /** Where a caller is required. Elsewhere, bad credentials are ignored. @default every request */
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

/** Identifies the caller, and rejects a request in its scope that has no valid credentials. */
export function auth(options: AuthOptions, platform: Platform): Middleware {
  const { scope, transports, verifier, rules } = options;
  const needsCaller = coversRequest(scope);
  const verify = verifier(rules, platform);
  const log = ({ code, reason }: Rejection, fields?: LogFields): void => {
    if (reason) platform.logger.info({ ...fields, error_code: code, reason }, 'token rejected');
  };
  const callerOrCode = (result: AuthResult): Caller | string => {
    if (!(result instanceof Rejection)) return result;
    log(result);
    return result.code;
  };
  platform.verifyToken = (token) => {
    const result = verify(token);
    return result instanceof Promise ? result.then(callerOrCode) : callerOrCode(result);
  };

  const settle = (result: AuthResult, req: Request, res: Response, next: NextFunction): unknown => {
    const context = contextOf(req);
    if (!(result instanceof Rejection)) context.caller = result;
    if (!(result instanceof Rejection) || !needsCaller(req)) return next();
    const reject = (earlier?: unknown): void => {
      if (earlier) return next(earlier);
      log(result, { ...context.logFields, request_id: context.requestId });
      next(new ServiceError({ code: result.code }));
    };
    return platform.beforeRejection ? platform.beforeRejection(req, res, reject) : reject();
  };

  return (req, res, next) => {
    if (contextOf(req).caller) return next();
    for (const transport of transports) {
      const result = transport(req, verify, rules);
      if (result instanceof Promise) return result.then((found) => settle(found, req, res, next));
      if (result) return settle(result, req, res, next);
    }
    return settle(req.headers.authorization ? OTHER_SCHEME : NO_CREDENTIALS, req, res, next);
  };
}
