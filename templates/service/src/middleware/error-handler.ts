import type { ErrorHandler } from '../engine/pipeline/pipeline.js';
import { errorResponseFor, type ErrorCatalogue } from '../engine/runtime/error-catalogue.js';
import type { Platform } from '../engine/runtime/platform.js';
import { contextOf } from '../engine/runtime/request-context.js';
import { sendError } from '../engine/runtime/send-error.js';
import { errorEnvelope } from './response.js';

export interface ErrorHandlerOptions {
  catalogue: ErrorCatalogue;
}

/** Turns anything that was thrown into an error response, in the caller's language if it exists. */
export function errorHandler({ catalogue }: ErrorHandlerOptions, platform: Platform): ErrorHandler {
  return (thrown, req, res) => {
    const response = errorResponseFor(thrown, catalogue, (available) => {
      if (available.length < 2) return undefined;
      // The default language comes first, and so goes to a caller with no preference.
      const language = req.acceptsLanguages(available) || available[0];
      if (language && !res.headersSent)
        res.vary('Accept-Language').set('Content-Language', language);
      return language;
    });
    const { logger, formatError } = platform;
    if (!formatError) {
      return sendError(thrown, response, { req, res, logger }, errorEnvelope(res, response.body));
    }
    const context = contextOf(req);
    context.formattedError = response.body;
    const { headers, body } = formatError(response.status, response.body, context.requestId);
    Object.assign(response.headers, headers);
    sendError(thrown, response, { req, res, logger }, body);
  };
}
