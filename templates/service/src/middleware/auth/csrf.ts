import { createHash } from 'node:crypto';
import { parse } from 'cookie';
import type { CookieOptions, Request, Response } from 'express';
import { forwardedPrefix } from '../../engine/runtime/forwarded-prefix.js';

export const ACCESS_COOKIE = 'access_token';
export const REFRESH_COOKIE = 'refresh_token';
export const CSRF_COOKIE = 'csrf_token';
const CSRF_HEADER = 'X-CSRF-Token';

export function cookiesOf(req: Request): Record<string, string | undefined> {
  return parse(req.headers.cookie ?? '');
}

/** `path` is the service's own. The browser sees it below the prefix of a proxy. */
export function cookieOptions(req: Request, path = ''): CookieOptions {
  // Cookies that only HTTPS carries would never come back to a development server.
  const secure = req.secure || req.app.get('env') === 'production';
  return { httpOnly: true, sameSite: 'lax', secure, path: forwardedPrefix(req) + path || '/' };
}

/**
 * The CSRF token holds a hash of each token that it goes with. Whoever can plant a cookie, but not
 * read those, therefore cannot make one.
 */
export function sendCsrfToken(res: Response, tokens: readonly string[], maxAge?: number): void {
  const value = tokens.map(proofOf).join('.');
  const lifetime = maxAge === undefined ? {} : { maxAge };
  res.cookie(CSRF_COOKIE, value, { ...cookieOptions(res.req), ...lifetime, httpOnly: false });
  // A page on another host cannot read the cookie.
  res.setHeader(CSRF_HEADER, value);
}

/** A page outside a proxy's prefix cannot read the cookie, so it is sent the value again. */
export function repeatCsrfToken(res: Response, value = ''): void {
  if (forwardedPrefix(res.req) && /^[\w.-]+$/.test(value)) res.setHeader(CSRF_HEADER, value);
}

export function csrfTokenFits(csrfToken: string | undefined, token: string): boolean {
  return csrfToken?.split('.').includes(proofOf(token)) ?? false;
}

export function hasCsrfHeader(req: Request, token: string): boolean {
  return csrfTokenFits(req.get(CSRF_HEADER), token);
}

function proofOf(token: string): string {
  return createHash('sha256').update(`csrf ${token}`).digest('base64url');
}
