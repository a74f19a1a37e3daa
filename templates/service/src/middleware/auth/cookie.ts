import type { Response } from 'express';
import {
  ACCESS_COOKIE,
  cookiesOf,
  CSRF_COOKIE,
  csrfTokenFits,
  hasCsrfHeader,
  sendCsrfToken,
} from './csrf.js';
import { isSafeMethod } from '../common/requests.js';
import type { Transport, Verdict } from './credentials.js';

/** Takes the token from a cookie. A browser sends that unasked, so a write needs the CSRF token. */
export const cookieTransport: Transport = (req, verify) => {
  const cookies = cookiesOf(req);
  const token = cookies[ACCESS_COOKIE];
  if (!token) return undefined;

  const guarded = (verdict: Verdict): Verdict => {
    if (typeof verdict === 'string') return verdict;
    if (!isSafeMethod(req)) return hasCsrfHeader(req, token) ? verdict : 'auth/csrf';
    // An outside issuer that sets the cookie knows nothing of our CSRF token.
    if (!csrfTokenFits(cookies[CSRF_COOKIE], token)) sendCsrfToken(req.res as Response, [token]);
    return verdict;
  };
  const verdict = verify(token);
  return verdict instanceof Promise ? verdict.then(guarded) : guarded(verdict);
};
