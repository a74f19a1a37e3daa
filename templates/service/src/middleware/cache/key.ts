import { inspect } from 'node:util';
import type { Request } from 'express';
import { digest, headersWhere } from '../../engine/pipeline/requests.js';
import { contextOf } from '../../engine/runtime/request-context.js';

/** Headers that differ between requests without changing what is asked, or by whom. */
const INCIDENTAL = [
  /^(connection|cache-control|pragma|priority|referer|if-none-match|if-modified-since)$/,
  /^(traceparent|tracestate|baggage|sentry-trace|b3|x-b3-.*|x-amzn-trace-id)$/,
  /^(x-cloud-trace-context|cf-ray|x-request-start|x-timeout-ms|.*(request|correlation)-id)$/,
];

const WHOLE = { depth: null, maxArrayLength: null, maxStringLength: null };

/** An operation sees only the caller, the URL, the headers that it declares and its `Env`. */
export function operationKey(req: Request, declaredHeaders: readonly string[]): string {
  const headers = declaredHeaders.map((name) => req.headers[name]);
  return digest('operation', identityOf(req), req.originalUrl, headers, valuesOf(req));
}

/** A hand-written route may read any header, and may grant access by header or by address. */
export function routeKey(req: Request): string {
  const { requestId } = contextOf(req);
  const headers = headersWhere(
    req,
    (name) => !INCIDENTAL.some((each) => each.test(name)) && req.headers[name] !== requestId,
  );
  const identity = identityOf(req) ?? req.socket.remoteAddress;
  return digest('route', identity, req.originalUrl, headers, valuesOf(req));
}

/** What the standards have put on `Env`, such as a tenant. JSON would miss a Map's entries. */
function valuesOf(req: Request): string[] {
  return [...(contextOf(req).values ?? [])]
    .filter(([{ affectsResponse }]) => affectsResponse)
    .map(([, value]) => inspect(value, WHOLE));
}

/** Equal for all tokens with the same claims, ignoring their times and ids. */
function identityOf(req: Request): unknown {
  const { caller } = contextOf(req);
  if (!caller) return null;
  const { exp, iat, nbf, jti, ...claims } = caller.claims;
  return [caller.id, caller.scopes, claims];
}
