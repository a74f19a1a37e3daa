import { createHash } from 'node:crypto';
import type { Request } from 'express';
import type { Middleware } from '../runtime/chain.js';

export function isSafeMethod({ method }: Request): boolean {
  return method === 'GET' || method === 'HEAD' || method === 'OPTIONS';
}

export function hasBody({ headers }: Request): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
}

/** Headers by name, in an order that does not depend on the client's. */
export function headersWhere(req: Request, wanted: (name: string) => boolean): unknown[] {
  const names = Object.keys(req.headers).filter(wanted).sort();
  return names.map((name) => [name, req.headers[name]]);
}

/** A key of fixed size that reveals none of its parts. */
export function digest(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('base64url');
}

/** A request can pass through several routes, each of which runs the route standards. */
export function oncePerRequest(middleware: Middleware): Middleware {
  const seen = new WeakSet<Request>();
  return (req, res, next) => {
    if (seen.has(req)) return next();
    seen.add(req);
    return middleware(req, res, next);
  };
}
