import type { Request } from 'express';
import { tagsIn } from '../resources/etag.js';

export { etagOf } from '../resources/etag.js';

/** Not Express's `req.fresh`, which yields to the `no-cache` that fetch sends with this header. */
export function isNotModified(req: Request, etag: string): boolean {
  const header = req.headers['if-none-match'];
  return header !== undefined && tagsIn(header).some((tag) => tag === '*' || tag === etag);
}
