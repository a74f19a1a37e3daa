import { auth } from './built-in/auth.js';
import { cache } from './built-in/cache.js';
import { circuitBreaker } from './built-in/circuit-breaker.js';
import { compression } from './built-in/compression.js';
import { cors } from './built-in/cors.js';
import { errorHandler } from './built-in/error-handler.js';
import { idempotency } from './built-in/idempotency.js';
import { logging } from './built-in/logging.js';
import { metrics } from './built-in/metrics.js';
import { rateLimit } from './built-in/rate-limit.js';
import { requestId } from './built-in/request-id.js';
import { responseFormat } from './built-in/response-format.js';
import { retry } from './built-in/retry.js';
import { secrets } from './built-in/secrets.js';
import { securityHeaders } from './built-in/security-headers.js';
import { timeout } from './built-in/timeout.js';
import { tracing } from './built-in/tracing.js';
import { validation } from './built-in/validation.js';
import type { Standard } from './standard.js';

/** Every standard, in the default order from outer to inner. */
export const standards: readonly Standard[] = [
  requestId,
  errorHandler,
  responseFormat,
  tracing,
  logging,
  securityHeaders,
  metrics,
  cors,
  compression,
  auth,
  rateLimit,
  validation,
  idempotency,
  cache,
  circuitBreaker,
  retry,
  timeout,
  secrets,
];
