import type { Response } from 'express';
import {
  ACCESS_COOKIE,
  cookiesOf,
  CSRF_COOKIE,
  csrfTokenFits,
  hasCsrfHeader,
  repeatCsrfToken,
  sendCsrfToken,
} from './csrf.js';
import { isSafeMethod } from '../../engine/pipeline/requests.js';
import { Rejection, type Transport, type Verdict } from './credentials.js';

const NO_CSRF_TOKEN = new Rejection('auth/csrf', 'X-CSRF-Token does not go with the cookie.');

/** Takes the token from a cookie. A browser sends that unasked, so a write needs the CSRF token. */
export const cookieTransport: Transport = (req, verify) => {
  const cookies = cookiesOf(req);
  const token = cookies[ACCESS_COOKIE];
  if (!token) return undefined;

  const guarded = (verdict: Verdict): Verdict => {
    if (verdict instanceof Rejection) return verdict;
    if (!isSafeMethod(req)) return hasCsrfHeader(req, token) ? verdict : NO_CSRF_TOKEN;
    // An outside issuer that sets the cookie knows nothing of our CSRF token.
    if (!csrfTokenFits(cookies[CSRF_COOKIE], token)) sendCsrfToken(req.res as Response, [token]);
    else repeatCsrfToken(req.res as Response, cookies[CSRF_COOKIE]);
    return verdict;
  };
  const verdict = verify(token);
  return verdict instanceof Promise ? verdict.then(guarded) : guarded(verdict);
};
