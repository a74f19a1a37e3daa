import { ServerResponse } from 'node:http';
import helmet from 'helmet';
import type { Middleware } from '../engine/runtime/chain.js';
import { fixedHeadersSetter, sampleRequest } from '../engine/runtime/preformatted-headers.js';

/** Sets helmet's headers. They never vary, so helmet runs once and its result is copied. */
export function securityHeaders(): Middleware {
  const setHeaders = fixedHeadersSetter(helmetHeaders());
  return (_req, res, next) => {
    if (res.hasHeader('x-powered-by')) res.removeHeader('x-powered-by');
    setHeaders(res);
    next();
  };
}

function helmetHeaders(): [string, string][] {
  const sample = new ServerResponse(sampleRequest());
  // Upgrading would break the pages of a service that is reached over plain HTTP.
  const directives = { upgradeInsecureRequests: null };
  helmet({ contentSecurityPolicy: { directives } })(sample.req, sample, () => undefined);
  return Object.entries(sample.getHeaders()).map(([name, value]) => [name, String(value)]);
}
