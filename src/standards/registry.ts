import { auth } from './auth.js';
import { errorHandler } from './error-handler.js';
import { logging } from './logging.js';
import { requestId } from './request-id.js';
import { responseFormat } from './response-format.js';
import type { Standard } from './standard.js';

/** Every standard, in the default order from outer to inner. */
export const standards: readonly Standard[] = [
  requestId,
  errorHandler,
  responseFormat,
  logging,
  auth,
];
