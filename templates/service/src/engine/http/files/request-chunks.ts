import type { Request } from 'express';
import { contextOf } from '../../runtime/request-context.js';
import { malformed } from '../json-body.js';
import { unsupported } from '../media/bodies.js';
import { limited, tooLarge } from './spool.js';

export function bodyLimit(req: Request): number {
  return req.app.get('max body bytes') as number;
}

/** The body as it arrives. One that says that it is too large is rejected unread. */
export function bodyChunks(req: Request, maxBytes: number): AsyncIterable<Uint8Array> {
  if (!/^(identity)?$/i.test(req.headers['content-encoding'] ?? '')) throw unsupported();
  if (Number(req.headers['content-length']) > maxBytes) throw tooLarge();
  if (req.readableDidRead) throw new Error("Another parser has read this operation's body");
  return limited(chunksOf(req), maxBytes);
}

async function* chunksOf(req: Request): AsyncIterable<Uint8Array> {
  const { signal } = contextOf(req);
  try {
    // Destroying the request would close the connection before the error is sent.
    for await (const chunk of req.iterator({ destroyOnReturn: false })) {
      if (signal?.aborted) break;
      yield chunk as Buffer;
    }
  } catch {
    throw malformed('was cut short');
  } finally {
    // A client may not read the response until it has sent everything.
    req.resume();
  }
  signal?.throwIfAborted();
}
