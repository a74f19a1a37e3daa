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

/** `path` is relative to the service. The cookie's path also gets any proxy prefix. */
export function cookieOptions(req: Request, path = ''): CookieOptions {
  // Cookies that only HTTPS carries would never come back to a development server.
  const secure = req.secure || req.app.get('env') === 'production';
  return { httpOnly: true, sameSite: 'lax', secure, path: forwardedPrefix(req) + path || '/' };
}

/**
 * The CSRF token is made of a hash of each token that it belongs to, so an attacker who can set
 * cookies but not read them cannot forge it.
 */
export function sendCsrfToken(res: Response, tokens: readonly string[], maxAge?: number): void {
  const value = tokens.map(proofOf).join('.');
  const lifetime = maxAge === undefined ? {} : { maxAge };
  res.cookie(CSRF_COOKIE, value, { ...cookieOptions(res.req), ...lifetime, httpOnly: false });
  // A page on another host cannot read the cookie.
  res.setHeader(CSRF_HEADER, value);
}

/** Makes sure that a page which has the cookie for `token` can get at its CSRF token too. */
export function offerCsrfToken(res: Response, token: string): void {
  const value = cookiesOf(res.req)[CSRF_COOKIE] ?? '';
  // An outside issuer that sets the cookie does not set the CSRF token.
  if (!belongsTo(value, token)) return sendCsrfToken(res, [token]);
  // A page outside a proxy's prefix cannot read the cookie.
  if (forwardedPrefix(res.req) && /^[\w.-]+$/.test(value)) res.setHeader(CSRF_HEADER, value);
}

function belongsTo(csrfToken: string | undefined, token: string): boolean {
  return csrfToken?.split('.').includes(proofOf(token)) ?? false;
}

export function hasCsrfHeader(req: Request, token: string): boolean {
  return belongsTo(req.get(CSRF_HEADER), token);
}

function proofOf(token: string): string {
  return createHash('sha256').update(`csrf ${token}`).digest('base64url');
}
