import corsHeaders from 'cors';
import { coversPath, coversRequest, pathOf, type Scope } from '../engine/pipeline/scope.js';
import type { Middleware } from '../engine/runtime/chain.js';
import type { Platform } from '../engine/runtime/platform.js';
import { StartError } from '../engine/runtime/start-error.js';

export interface CorsOptions {
  /** @default every request */
  scope?: Scope;
  /** The paths of operations in the scope. A preflight's OPTIONS method matches no operation. */
  preflightPaths: readonly string[];
  exposedHeaders: string[];
}

const PREFLIGHT_MAX_AGE_SECONDS = 600;

/** Lets pages from `ALLOWED_ORIGINS` call the service, with credentials unless that is `*`. */
export function cors(options: CorsOptions, platform: Platform): Middleware {
  const { scope, preflightPaths, exposedHeaders } = options;
  const origins = allowedOrigins(platform);
  const everyone = origins.has('*');
  const covers = coversRequest(scope);
  const isOperationPath = coversPath({ include: preflightPaths, exclude: [] });
  const setHeaders = corsHeaders({
    origin: everyone ? '*' : true,
    credentials: !everyone,
    exposedHeaders,
    maxAge: PREFLIGHT_MAX_AGE_SECONDS,
    // The library would treat every OPTIONS request as a preflight.
    preflightContinue: true,
  });

  return (req, res, next) => {
    const { origin } = req.headers;
    const preflight =
      req.method === 'OPTIONS' && origin && req.headers['access-control-request-method'];
    if (!covers(req) && !(preflight && isOperationPath(pathOf(req)))) return next();

    const proceed = preflight ? () => void res.status(204).end() : next;
    if (everyone || (origin && origins.has(origin))) return setHeaders(req, res, proceed);
    res.vary('Origin');
    proceed();
  };
}

function allowedOrigins(platform: Platform): Set<string> {
  const entries = (platform.variable('ALLOWED_ORIGINS') ?? '').split(/[\s,]+/).filter(Boolean);
  if (entries.length === 1 && entries[0] === '*') return new Set(entries);
  return new Set(entries.map(originOf));
}

/** Normalizes an origin to the form that browsers send. */
function originOf(entry: string): string {
  if (/^[a-z][a-z\d+.-]*:\/\/[^/?#@*]+\/?$/i.test(entry) && URL.canParse(entry)) {
    const { protocol, host } = new URL(entry);
    return `${protocol}//${host}`;
  }
  throw new StartError(
    `ALLOWED_ORIGINS must be * alone, or origins such as https://app.example.com; it has ${entry}`,
  );
}
