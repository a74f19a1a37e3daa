import type { Response } from 'express';
import { isSafeMethod } from '../../engine/pipeline/requests.js';
import { Rejection, type Transport, type AuthResult } from './credentials.js';
import { ACCESS_COOKIE, cookiesOf, hasCsrfHeader, offerCsrfToken } from './csrf.js';

const NO_CSRF_TOKEN = new Rejection('auth/csrf', 'X-CSRF-Token does not go with the cookie.');

/** Reads the token from a cookie. Browsers send it automatically, so a write needs a CSRF token. */
export const cookieTransport: Transport = (req, verify) => {
  const token = cookiesOf(req)[ACCESS_COOKIE];
  if (!token) return undefined;

  const guarded = (result: AuthResult): AuthResult => {
    if (result instanceof Rejection) return result;
    if (!isSafeMethod(req)) return hasCsrfHeader(req, token) ? result : NO_CSRF_TOKEN;
    offerCsrfToken(req.res as Response, token);
    return result;
  };
  const result = verify(token);
  return result instanceof Promise ? result.then(guarded) : guarded(result);
};
