import helmet from 'helmet';
import type { Middleware } from '../runtime/chain.js';
import { contextOf } from '../runtime/request-context.js';
import { presetting, sampleResponse, setEach, type Headers } from './security-headers/preset.js';

/** Sets helmet's headers. They never vary, so helmet runs once and its result is copied. */
export function securityHeaders(): Middleware {
  const headers = helmetHeaders();
  const preset = presetting(headers);
  return (req, res, next) => {
    // Only for an operation is it certain that no code but the standards' has had the response.
    if (contextOf(req).operation) preset(res);
    else {
      res.removeHeader('X-Powered-By');
      setEach(res, headers);
    }
    next();
  };
}

function helmetHeaders(): Headers {
  const sample = sampleResponse();
  // Upgrading would break the pages of a service that is reached over plain HTTP.
  const directives = { upgradeInsecureRequests: null };
  helmet({ contentSecurityPolicy: { directives } })(sample.req, sample, () => undefined);
  return new Map(Object.entries(sample.getHeaders()).map(([name, value]) => [name, String(value)]));
}
