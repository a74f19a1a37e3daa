import { auth } from './built-in/auth.js';
import { cache } from './built-in/cache.js';
import { circuitBreaker } from './built-in/circuit-breaker.js';
import { cors } from './built-in/cors.js';
import { errorHandler } from './built-in/error-handler.js';
import { fromFolder } from './built-in/folders.js';
import { idempotency } from './built-in/idempotency.js';
import { logging } from './built-in/logging.js';
import { metrics } from './built-in/metrics.js';
import { rateLimit } from './built-in/rate-limit.js';
import { requestId } from './built-in/request-id.js';
import { responseFormat } from './built-in/response-format.js';
import { secrets } from './built-in/secrets.js';
import { securityHeaders } from './built-in/security-headers.js';
import { tracing } from './built-in/tracing.js';
import { validation } from './built-in/validation.js';
import { compressionProbes } from './probes/compression.js';
import { propagationProbes } from './probes/propagation.js';
import { retryProbes } from './probes/retry.js';
import { timeoutProbes } from './probes/timeout.js';
import type { Standard } from './standard.js';

/** Every built-in standard, in the default order from outer to inner. */
export const standards: readonly Standard[] = [
  requestId,
  errorHandler,
  responseFormat,
  tracing,
  { ...fromFolder('propagation'), scriptedProbes: propagationProbes },
  logging,
  securityHeaders,
  metrics,
  cors,
  { ...fromFolder('compression'), replaces: ['compression'], scriptedProbes: compressionProbes },
  auth,
  rateLimit,
  validation,
  idempotency,
  cache,
  circuitBreaker,
  { ...fromFolder('retry'), scriptedProbes: retryProbes },
  { ...fromFolder('timeout'), scriptedProbes: timeoutProbes },
  secrets,
];

/** By default, an organisation's standards come after auth and before those that run per route. */
export function withOwn(own: readonly Standard[]): Standard[] {
  return standards.toSpliced(
    standards.findIndex(({ perRoute }) => perRoute),
    0,
    ...own.filter(({ perRoute }) => !perRoute),
    ...own.filter(({ perRoute }) => perRoute),
  );
}
