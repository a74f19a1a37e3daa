import { auth } from './auth.js';
import { cache } from './cache.js';
import { circuitBreaker } from './circuit-breaker.js';
import { compression } from './compression.js';
import { cors } from './cors.js';
import { errorHandler } from './error-handler.js';
import { idempotency } from './idempotency.js';
import { logging } from './logging.js';
import { metrics } from './metrics.js';
import { rateLimit } from './rate-limit.js';
import { requestId } from './request-id.js';
import { responseFormat } from './response-format.js';
import { retry } from './retry.js';
import { secrets } from './secrets.js';
import { securityHeaders } from './security-headers.js';
import type { Standard } from './standard.js';
import { timeout } from './timeout.js';
import { tracing } from './tracing.js';
import { validation } from './validation.js';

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
