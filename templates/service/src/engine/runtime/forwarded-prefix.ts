import type { Request } from 'express';

/** Plain path segments only, so that the value is safe in a URL, a cookie and a page. */
const PREFIX = /^(\/(?!\.\.?(\/|$))([\w.~@:+=-]|%(?!2e)[\da-f]{2})+)+$/i;

type Trust = (address: string | undefined, hop: number) => boolean;

/** The path under which trusted proxies publish the service, such as `/shop`, or else ''. */
export function forwardedPrefix(req: Request): string {
  const header = req.headers['x-forwarded-prefix'];
  if (typeof header !== 'string') return '';
  const trusts = req.app.get('trust proxy fn') as Trust;
  if (!trusts(req.socket.remoteAddress, 0)) return '';
  // Each proxy of a chain may add the part that it strips.
  const prefix = header.replace(/\/?\s*(,\s*|$)/g, '');
  return PREFIX.test(prefix) ? prefix : '';
}
