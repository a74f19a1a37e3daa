import type { Request } from 'express';
import { contextOf } from '../runtime/request-context.js';

const LOOKS_LIKE_ID = /^(\d+|[\da-f-]{16,}|(?=.*\d)[\w-]{20,})$/i;

/** The pattern of the matched route, such as `/users/:id`. Undefined before routing. */
export function routeTemplate(req: Request): string | undefined {
  const { operation } = contextOf(req);
  if (operation) return operation.path;
  const pattern = (req.route as { path?: unknown } | undefined)?.path;
  if (pattern === undefined) return undefined;
  const mount = mountSegments(req, pattern).map((segment) =>
    LOOKS_LIKE_ID.test(segment) ? '/:id' : `/${segment.toLowerCase()}`,
  );
  return mount.join('') + (pattern === '/' && mount.length > 0 ? '' : String(pattern));
}

/** Express keeps no pattern for a mount point, and forgets its path when an error leaves it. */
function mountSegments(req: Request, pattern: unknown): string[] {
  const fixedLength = typeof pattern === 'string' && !/[*?+({]/.test(pattern);
  if (!fixedLength) return segmentsOf(req.baseUrl || '');
  const all = segmentsOf((req.baseUrl || '') + req.path);
  return all.slice(0, Math.max(all.length - segmentsOf(pattern).length, 0));
}

function segmentsOf(path: string): string[] {
  return path.split('/').filter(Boolean);
}
