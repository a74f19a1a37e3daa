import { PassThrough } from 'node:stream';
import type { Request } from 'express';
import { contextOf } from '../../runtime/request-context.js';
import { malformed } from '../json-body.js';
import { unsupported } from '../media/bodies.js';
import { limited, tooLarge } from './spool.js';

/** The body as it arrives. One that says that it is too large is rejected unread. */
export function bodyChunks(req: Request, maxBytes: number): AsyncIterable<Uint8Array> {
  if (!/^(identity)?$/i.test(req.headers['content-encoding'] ?? '')) throw unsupported();
  if (Number(req.headers['content-length']) > maxBytes) throw tooLarge();
  if (req.readableDidRead) throw new Error("Another parser has read this operation's body");
  return limited(chunksOf(req), maxBytes);
}

/** Reads through a stream of its own: destroying the request would lose the error response. */
async function* chunksOf(req: Request): AsyncIterable<Uint8Array> {
  const { signal } = contextOf(req);
  const body = req.pipe(new PassThrough()).on('error', () => undefined);
  const giveUp = (): void => void body.destroy(signal?.reason as Error);
  // Once a response has been sent, only the socket tells that the client has gone.
  const cutShort = (): void => void body.destroy(malformed('was cut short'));
  signal?.addEventListener('abort', giveUp);
  req.socket.on('close', cutShort);
  try {
    signal?.throwIfAborted();
    if (req.socket.destroyed) cutShort();
    yield* body;
  } finally {
    signal?.removeEventListener('abort', giveUp);
    req.socket.off('close', cutShort);
    // A client may not read the response until it has sent everything.
    req.unpipe(body).resume();
  }
}
