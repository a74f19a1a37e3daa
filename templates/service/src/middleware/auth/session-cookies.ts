import type { NextFunction, Request, Response } from 'express';
import { REFRESH_TTL_SECONDS, type Tokens } from '../../engine/accounts/sessions.js';
import { jsonBody } from '../../engine/http/json-body.js';
import { beforeEnd } from '../../engine/pipeline/recording.js';
import { hasBody } from '../../engine/pipeline/requests.js';
import type { Scope } from '../../engine/pipeline/scope.js';
import { chain, type Middleware } from '../../engine/runtime/chain.js';
import { contextOf } from '../../engine/runtime/request-context.js';
import { ServiceError } from '../../engine/runtime/service-error.js';
import { isObject } from '../../engine/schema/shape.js';
import { Envelope } from '../response.js';
import {
  ACCESS_COOKIE,
  cookieOptions,
  cookiesOf,
  CSRF_COOKIE,
  hasCsrfHeader,
  REFRESH_COOKIE,
  sendCsrfToken,
} from './csrf.js';

export interface SessionCookieOptions {
  /** Auth's scope. It is ignored, since login and refresh are outside it. */
  scope?: Scope;
  /** The only paths that the browser sends the refresh token to. */
  refreshPath: string;
  /** Whether clients without cookies are served too, and so need the tokens in the body. */
  alsoBearer: boolean;
  /** Those of login, refresh and logout that are the accounts' own, and not custom operations. */
  routes: readonly string[];
}

const MAX_BODY_BYTES = 4096;

/** Carries the tokens of login, refresh and logout in cookies that no script can read. */
export function sessionCookies(options: SessionCookieOptions): Middleware {
  const { refreshPath, alsoBearer, routes } = options;
  const parse = jsonBody({ maxBytes: MAX_BODY_BYTES });

  const refresh = (req: Request, res: Response, next: NextFunction): void => {
    const token = takeRefreshCookie(req);
    if (token && !hasCsrfHeader(req, token)) return next(new ServiceError({ code: 'auth/csrf' }));
    // A script that has only the cookie must not be able to trade it for readable tokens.
    moveTokensToCookies(res, refreshPath, alsoBearer && !token);
    next();
  };
  const logout = (req: Request, res: Response, next: NextFunction): void => {
    takeRefreshCookie(req);
    beforeEnd(res, () => void (res.statusCode < 300 && clearCookies(res, refreshPath)));
    next();
  };
  const login: Middleware = (_req, res, next) => {
    moveTokensToCookies(res, refreshPath, alsoBearer);
    next();
  };

  const steps = new Map<string, Middleware>([
    ['login', login],
    ['refresh', chain([parse, refresh])],
    ['logout', chain([parse, logout])],
  ]);
  return (req, res, next) => {
    const id = contextOf(req).operation?.id ?? '';
    const step = routes.includes(id) && steps.get(id);
    return step ? step(req, res, next) : next();
  };
}

/** Puts the cookie's token where the operation looks for it, unless the body names one itself. */
function takeRefreshCookie(req: Request): string | undefined {
  const token = cookiesOf(req)[REFRESH_COOKIE];
  const body: unknown = hasBody(req) ? req.body : {};
  if (!token || !isObject(body) || 'refresh_token' in body) return undefined;
  req.body = { ...body, refresh_token: token };
  return token;
}

function moveTokensToCookies(res: Response, refreshPath: string, keepInBody: boolean): void {
  const json = res.json.bind(res);
  res.json = (body: unknown) => {
    const data = body instanceof Envelope ? body.data : body;
    if (res.statusCode >= 300 || !isObject(data) || !('access_token' in data)) return json(body);
    setCookies(res, data as unknown as Tokens, refreshPath);
    if (keepInBody) return json(body);
    const rest = { expires_in: data.expires_in };
    return json(body instanceof Envelope ? new Envelope(res, rest, null) : rest);
  };
}

function setCookies(res: Response, tokens: Tokens, refreshPath: string): void {
  const { access_token: access, refresh_token: refresh, expires_in: accessSeconds } = tokens;
  const options = cookieOptions(res.req);
  const maxAge = REFRESH_TTL_SECONDS * 1000;
  res.cookie(ACCESS_COOKIE, access, { ...options, maxAge: accessSeconds * 1000 });
  res.cookie(REFRESH_COOKIE, refresh, { ...cookieOptions(res.req, refreshPath), maxAge });
  sendCsrfToken(res, [access, refresh], maxAge);
}

function clearCookies(res: Response, refreshPath: string): Response {
  const options = cookieOptions(res.req);
  return res
    .clearCookie(ACCESS_COOKIE, options)
    .clearCookie(REFRESH_COOKIE, cookieOptions(res.req, refreshPath))
    .clearCookie(CSRF_COOKIE, { ...options, httpOnly: false });
}
