import { isUtf8 } from 'node:buffer';
import express, { type NextFunction, type Request, type Response } from 'express';
import { ServiceError } from '../runtime/service-error.js';
import { normalizeBodyHeaders } from './body-headers.js';

const JSON_TYPES = ['application/json', 'application/*+json'];

/** Validating and serializing recurse, so a deeper body could overflow the stack. */
export const MAX_DEPTH = 64;

const SOURCE = Symbol('body source');

/** The bytes that a JSON body was parsed from. */
export function sourceOf(req: object): Buffer | undefined {
  return (req as { [SOURCE]?: Buffer })[SOURCE];
}

export function hasBody({ headers }: Request): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
}

/** Parses a JSON body into `req.body`, once, and leaves other media types unread. */
export function jsonBody({
  maxBytes,
}: {
  maxBytes: number;
}): (req: Request, res: Response, next: NextFunction) => void {
  const parse = express.json({
    limit: maxBytes,
    type: JSON_TYPES,
    strict: false,
    verify(req, _res, bytes, encoding) {
      if (encoding !== 'utf-8') throw new ServiceError({ code: 'request/unsupported_media_type' });
      // Decoding would silently replace the bad bytes.
      if (!isUtf8(bytes)) throw malformed('is not valid UTF-8');
      (req as { [SOURCE]?: Buffer })[SOURCE] = bytes;
    },
  });
  return (req, res, next) => {
    if (req.body !== undefined || !hasBody(req)) return next();
    normalizeBodyHeaders(req.headers);
    parse(req, res, (error?: unknown) => next(error ?? structureFault(req.body)));
  };
}

export function structureFault(value: unknown, depth = 0): ServiceError | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  if (depth === MAX_DEPTH) return malformed(`is nested more than ${MAX_DEPTH} levels deep`);
  if (Object.hasOwn(value, '__proto__')) return malformed('must not have a key named __proto__');
  for (const member of Array.isArray(value) ? value : Object.values(value)) {
    const fault = structureFault(member, depth + 1);
    if (fault) return fault;
  }
  return undefined;
}

export function malformed(message: string): ServiceError {
  return new ServiceError({
    code: 'request/malformed',
    details: [{ in: 'body', field: '', message }],
  });
}
