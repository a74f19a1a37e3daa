import { createHmac } from 'node:crypto';
import { finished } from 'node:stream/promises';
import type { Request } from 'express';
import { canonicalJson } from '../../engine/pipeline/canonical.js';
import { hasBody } from '../../engine/pipeline/requests.js';

export interface Fingerprint {
  /** Undefined while the body has not been read. */
  value: string | undefined;
  /** Reads and discards the rest of the body, and returns the fingerprint. */
  complete(): Promise<string | undefined>;
}

interface Hash {
  update(bytes: Buffer): unknown;
  digest(encoding: 'base64url'): string;
}

const BOUNDARY = /^multipart\/.*?;\s*boundary="?([^";]+)/i;

/**
 * Hashes the method, URL and body. The HMAC key is the client's own key, which is stored nowhere,
 * so that a password in the body cannot be guessed from the hash.
 */
export function fingerprintOf(req: Request, key: string): Fingerprint {
  const hash = createHmac('sha256', key).update(`${req.method} ${req.originalUrl}\n`);
  if (req.readableEnded || !hasBody(req)) {
    const value = hash.update(canonicalJson(req.body)).digest('base64url');
    return { value, complete: () => Promise.resolve(value) };
  }

  const fingerprint: Fingerprint = {
    value: undefined,
    complete: async () => {
      await finished(req.resume()).catch(() => undefined);
      return fingerprint.value;
    },
  };
  const boundary = BOUNDARY.exec(req.headers['content-type'] ?? '')?.[1];
  const body: Hash = boundary ? withoutBoundary(hash, boundary) : hash;
  // A later parser will read this body. Adding a listener would start it flowing too early.
  const emit = req.emit.bind(req) as (event: string | symbol, ...args: unknown[]) => boolean;
  req.emit = (event: string | symbol, ...args: unknown[]) => {
    if (event === 'data') body.update(args[0] as Buffer);
    if (event === 'end' && req.readableDidRead) fingerprint.value ??= body.digest('base64url');
    return emit(event, ...args);
  };
  return fingerprint;
}

/** A client picks a new boundary each time that it sends a form. */
function withoutBoundary(hash: Hash, boundary: string): Hash {
  let rest = Buffer.alloc(0);
  return {
    update(bytes) {
      rest = Buffer.concat([rest, bytes]);
      for (let at; (at = rest.indexOf(boundary)) >= 0; rest = rest.subarray(at + boundary.length)) {
        hash.update(rest.subarray(0, at));
      }
      // The end may be the start of a boundary.
      const safe = Math.max(rest.length - boundary.length, 0);
      hash.update(rest.subarray(0, safe));
      rest = rest.subarray(safe);
    },
    digest(encoding) {
      hash.update(rest);
      return hash.digest(encoding);
    },
  };
}
