import helmet from 'helmet';
import type { Middleware } from '../engine/runtime/chain.js';
import {
  addReadyLines,
  headerLine,
  sampleResponse,
} from '../engine/runtime/preformatted-headers.js';

/** Sets helmet's headers. They never vary, so helmet runs once and its result is copied. */
export function securityHeaders(): Middleware {
  const headers = helmetHeaders();
  const lines = headers.map(({ name, value }) => headerLine(name, value)).join('');
  return (_req, res, next) => {
    if (!addReadyLines(res, lines)) {
      res.removeHeader('X-Powered-By');
      for (const { name, value } of headers) res.setHeader(name, value);
    }
    next();
  };
}

function helmetHeaders(): { name: string; value: string }[] {
  const sample = sampleResponse();
  // Upgrading would break the pages of a service that is reached over plain HTTP.
  const directives = { upgradeInsecureRequests: null };
  helmet({ contentSecurityPolicy: { directives } })(sample.req, sample, () => undefined);
  return Object.entries(sample.getHeaders()).map(([name, value]) => ({
    name,
    value: String(value),
  }));
}
