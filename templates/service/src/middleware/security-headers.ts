import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import helmet from 'helmet';
import type { Middleware } from '../runtime/chain.js';

/** Sets helmet's headers. They never vary, so helmet runs once and its result is copied. */
export function securityHeaders(): Middleware {
  const headers = helmetHeaders();
  return (_req, res, next) => {
    res.removeHeader('X-Powered-By');
    for (const { name, value } of headers) res.setHeader(name, value);
    next();
  };
}

function helmetHeaders(): { name: string; value: string }[] {
  const sample = new ServerResponse(new IncomingMessage(new Socket()));
  // Upgrading would break the pages of a service that is reached over plain HTTP.
  const directives = { upgradeInsecureRequests: null };
  helmet({ contentSecurityPolicy: { directives } })(sample.req, sample, () => undefined);
  return Object.entries(sample.getHeaders()).map(([name, value]) => ({
    name,
    value: String(value),
  }));
}
