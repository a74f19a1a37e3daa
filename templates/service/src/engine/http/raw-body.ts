import type { Request } from 'express';
import { hasBody } from '../pipeline/requests.js';
import { ServiceError } from '../runtime/service-error.js';
import { sourceOf } from './json-body.js';

/**
 * The bytes of a JSON body, or of one that `express.raw()` has read. Any other gets a 415.
 * @example const expected = createHmac('sha256', secret).update(rawBodyOf(req)).digest();
 */
export function rawBodyOf(req: Request): Buffer {
  const bytes: unknown = hasBody(req) ? (sourceOf(req) ?? req.body) : Buffer.alloc(0);
  if (Buffer.isBuffer(bytes)) return bytes;
  throw new ServiceError({ code: 'request/unsupported_media_type' });
}
