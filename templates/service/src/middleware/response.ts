import type { ServerResponse } from 'node:http';
import type { Request } from 'express';
import type { Middleware } from '../runtime/chain.js';
import { codeForStatus, type ErrorBody } from '../runtime/error-catalogue.js';
import { contextOf } from '../runtime/request-context.js';
import { coversRequest, type Scope } from './scope.js';

export interface ResponseFormatOptions {
  scope: Scope;
}

/** The body of every JSON response. Exactly one of `data` and `error` is in use. */
export class Envelope {
  readonly success: boolean;
  readonly data: unknown;
  readonly error: ErrorBody | null;
  readonly meta: { request_id: string | undefined; timestamp: string };

  constructor(res: ServerResponse, data: unknown, error: ErrorBody | null) {
    this.success = error === null;
    this.data = data ?? null;
    this.error = error;
    this.meta = { request_id: contextOf(res.req).requestId, timestamp: new Date().toISOString() };
  }
}

const excluded = new WeakSet<object>();

/** Notes the requests whose bodies go out as they are. */
export function responseFormat({ scope }: ResponseFormatOptions): Middleware {
  const covers = coversRequest(scope);
  return (req: Request, _res, next) => {
    if (!covers(req)) excluded.add(req);
    next();
  };
}

/**
 * Wraps the argument of `res.json`. It is evaluated last, so it sees the status however that was
 * set. The result keeps the argument's type, for responses whose type names their body.
 */
export function envelope<Body>(res: ServerResponse, body: Body): Body {
  if (body instanceof Envelope || excluded.has(res.req)) return body;
  if (res.statusCode < 400) return new Envelope(res, body, null) as Body;
  const code = codeForStatus(res.statusCode);
  contextOf(res.req).errorCode = code;
  return errorEnvelope(res, { code, message: code, details: [body] }) as Body;
}

export function errorEnvelope(res: ServerResponse, error: ErrorBody): Envelope {
  return new Envelope(res, null, error);
}
