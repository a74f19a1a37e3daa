import compress from 'compression';
import type { Request, RequestHandler, Response } from 'express';

/** Compresses text with Brotli, gzip or deflate, whichever the caller accepts. */
export default function compression(config: { min_bytes: number }): RequestHandler {
  return compress({ threshold: config.min_bytes, filter });
}

/** Events must not wait in the compressor's buffer, and a range refers to uncompressed bytes. */
function filter(req: Request, res: Response): boolean {
  const isEventStream = String(res.getHeader('Content-Type')).startsWith('text/event-stream');
  return !isEventStream && res.statusCode !== 206 && compress.filter(req, res);
}
