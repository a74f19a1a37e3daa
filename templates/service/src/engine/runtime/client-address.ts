import type { Request } from 'express';
import type { Platform } from './platform.js';
import { StartError } from './start-error.js';

/** Without `TRUST_PROXY`, the app's own `trust proxy` setting decides. */
export function clientAddress(platform: Platform): (req: Request) => string {
  const setting = platform.variable('TRUST_PROXY');
  if (setting && !/^\d{1,2}$/.test(setting)) {
    throw new StartError('TRUST_PROXY must be the number of proxies in front of the service');
  }
  const hops = setting ? Number(setting) : undefined;
  return (req) => {
    const forwarded = req.headers['x-forwarded-for'];
    if (typeof forwarded !== 'string' || hops === 0) return req.socket.remoteAddress ?? '';
    if (hops === undefined) return req.ip ?? '';
    // Each proxy appends the address that it saw. The client can forge any earlier entry.
    const addresses = forwarded.split(',');
    return addresses[Math.max(0, addresses.length - hops)]?.trim() ?? '';
  };
}
