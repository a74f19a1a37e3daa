import compress from 'compression';
import type { Request, Response } from 'express';
import type { Middleware } from '../engine/runtime/chain.js';

export interface CompressionOptions {
  minBytes: number;
}

/** Compresses text with Brotli, gzip or deflate, whichever the caller accepts. */
export function compression({ minBytes }: CompressionOptions): Middleware {
  return compress({ threshold: minBytes, filter });
}

/** Events must not wait in the compressor's buffer, and a range refers to uncompressed bytes. */
function filter(req: Request, res: Response): boolean {
  const isEventStream = String(res.getHeader('Content-Type')).startsWith('text/event-stream');
  return !isEventStream && res.statusCode !== 206 && compress.filter(req, res);
}
