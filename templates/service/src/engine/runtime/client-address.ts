import type { Request } from 'express';
import type { Platform } from './platform.js';
import { StartError } from './start-error.js';

/** How many proxies stand in front of the service, if `TRUST_PROXY` says. */
export function trustedHops(platform: Platform): number | undefined {
  const hops = platform.variable('TRUST_PROXY');
  if (hops === undefined) return undefined;
  if (/^\d{1,2}$/.test(hops)) return Number(hops);
  throw new StartError('TRUST_PROXY must be the number of proxies in front of the service');
}

/** Without `TRUST_PROXY`, the app's own `trust proxy` setting decides. */
export function clientAddress(platform: Platform): (req: Request) => string {
  const hops = trustedHops(platform);
  return (req) => {
    const forwarded = req.headers['x-forwarded-for'];
    if (typeof forwarded !== 'string' || hops === 0) return req.socket.remoteAddress ?? '';
    if (hops === undefined) return req.ip ?? '';
    // Each proxy appends the address that it saw; whatever lies before those is the client's word.
    const addresses = forwarded.split(',');
    return addresses[Math.max(0, addresses.length - hops)]?.trim() ?? '';
  };
}
