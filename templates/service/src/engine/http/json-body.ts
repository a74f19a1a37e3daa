import { isUtf8 } from 'node:buffer';
import express, { type Request } from 'express';
import { hasBody } from '../pipeline/requests.js';
import type { Middleware } from '../runtime/chain.js';
import { contextOf } from '../runtime/request-context.js';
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

/** `validation`'s `max_body_bytes`, which may come from the environment. */
export function bodyLimit(req: Request): number {
  return req.app.get('max body bytes') as number;
}

/** Parses a JSON body into `req.body`, once, and leaves other media types unread. */
export function jsonBody({ maxBytes }: { maxBytes: number }): Middleware {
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
    if (contextOf(req).operation?.readsBytes) return next();
    normalizeBodyHeaders(req.headers);
    parse(req, res, (error?: unknown) => next(error ?? structureError(req.body)));
  };
}

export function structureError(value: unknown, depth = 0): ServiceError | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  if (depth === MAX_DEPTH) return malformed(`is nested more than ${MAX_DEPTH} levels deep`);
  if (Object.hasOwn(value, '__proto__')) return malformed('must not have a key named __proto__');
  for (const member of Array.isArray(value) ? value : Object.values(value)) {
    const error = structureError(member, depth + 1);
    if (error) return error;
  }
  return undefined;
}

export function malformed(message: string): ServiceError {
  const details = [{ in: 'body', field: '', message }];
  return new ServiceError({ code: 'request/malformed', details });
}
