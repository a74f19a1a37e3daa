import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import type { Response } from 'express';
import type { Middleware } from '../engine/runtime/chain.js';
import { isoNow } from '../engine/runtime/clock.js';
import type { ErrorBody } from '../engine/runtime/error-catalogue.js';
import {
  errorIn,
  isFailure,
  isPlainJson,
  keepEntityTag,
  ownEnvelopeIn,
} from '../engine/runtime/hand-written-body.js';
import { contextOf } from '../engine/runtime/request-context.js';

/** The body of every JSON response. Exactly one of `data` and `error` is in use. */
export class Envelope {
  readonly success: boolean;
  readonly data: unknown;
  readonly error: ErrorBody | null;
  readonly meta: { request_id: string | undefined; timestamp: string };

  constructor(res: ServerResponse, data: unknown, error: ErrorBody | null, extra?: object) {
    const meta = { request_id: contextOf(res.req).requestId, timestamp: isoNow() };
    this.success = error === null;
    this.data = data ?? null;
    this.error = error;
    this.meta = extra ? { ...extra, ...meta } : meta;
  }
}

/** Probes and API tools read these. */
const NEVER_WRAPPED = /^\/(health|openapi\.json)\/?$/;

/** Marks the requests whose JSON gets the envelope. */
export function responseFormat(): Middleware {
  return (req, _res, next) => {
    const context = contextOf(req);
    context.isWrapped = !!context.operation || !NEVER_WRAPPED.test(req.baseUrl + req.path);
    next();
  };
}

/**
 * Wraps the argument of `res.json`. It is evaluated last, so it sees the status however that was
 * set. The result keeps the argument's type, for responses whose type names their body.
 */
export function envelope<Body>(response: object, body: Body): Body {
  const res = response as Response;
  // A mock response has no request.
  const context = res.req && contextOf(res.req);
  if (!context?.isWrapped || context.formattedError || body instanceof Envelope) return body;
  const status = res.statusCode;
  if (status === 204 || (status >= 300 && status < 400)) return body;
  if (context.operation && status < 300) return new Envelope(res, body, null) as Body;

  if (!isPlainJson(res)) return body;
  if (status >= 400 || isFailure(body)) {
    const error = errorIn(body, status);
    context.errorCode = error.code;
    if (status < 400 || !context.formatError) return errorEnvelope(res, error) as Body;
    context.formattedError = error;
    const formatted = context.formatError(status, error, context.requestId);
    res.set(formatted.headers);
    return formatted.body as Body;
  }
  keepEntityTag(res, body);
  const own = ownEnvelopeIn(body);
  return new Envelope(res, own ? own.data : body, null, own?.extra) as Body;
}

/** Wraps the argument of `res.send`, if it goes out as JSON. */
export function envelopeIfJson<Body>(response: object, body: Body): Body {
  if (typeof body === 'string') return envelopeText(response as Response, body) as Body;
  // Express 4, which alone has `sendfile`, takes a number for a status and bytes only in a Buffer.
  const isExpress4 = 'sendfile' in response;
  const isBytes = isExpress4 ? Buffer.isBuffer(body) : ArrayBuffer.isView(body);
  const isJson =
    typeof body === 'boolean' ||
    (typeof body === 'number' && !isExpress4) ||
    (typeof body === 'object' && body !== null && !isBytes);
  return isJson ? envelope(response, body) : body;
}

/** A string counts as JSON only if the handler has set that Content-Type. */
function envelopeText(res: Response, text: string): string {
  const value = res.getHeader?.('Content-Type') && isPlainJson(res) ? parsed(text) : undefined;
  const wrapped = value === undefined ? value : envelope(res, value);
  if (wrapped === value) return text;
  // Parsing rounds large numbers, so an unchanged body is inserted as its original text.
  const slot = randomUUID();
  if (!(wrapped instanceof Envelope)) {
    const marked = JSON.stringify(wrapped, (_key, part: unknown) => (part === value ? slot : part));
    return marked.replaceAll(`"${slot}"`, () => text);
  }
  const { data, error } = wrapped;
  const marked = {
    ...wrapped,
    data: !error && data === value ? slot : data,
    error: error?.details[0] === value ? { ...error, details: [slot] } : error,
  };
  return JSON.stringify(marked).replace(`"${slot}"`, () => text);
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function errorEnvelope(res: ServerResponse, error: ErrorBody): Envelope {
  return new Envelope(res, null, error);
}
