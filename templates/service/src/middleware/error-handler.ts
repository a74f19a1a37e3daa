import type { Request, Response } from 'express';
import { answerFor, type ErrorCatalogue } from '../runtime/error-catalogue.js';
import type { Platform } from '../runtime/platform.js';
import { sendError } from '../runtime/send-error.js';
import { errorEnvelope } from './response.js';

export interface ErrorHandlerOptions {
  catalogue: ErrorCatalogue;
}

export type ErrorHandler = (thrown: unknown, req: Request, res: Response) => void;

/** Turns anything that was thrown into an error envelope, in the caller's language if it exists. */
export function errorHandler({ catalogue }: ErrorHandlerOptions, platform: Platform): ErrorHandler {
  return (thrown, req, res) => {
    const answer = answerFor(thrown, catalogue, (available) => {
      if (available.length < 2) return undefined;
      // The default language comes first, and so goes to a caller with no preference.
      const language = req.acceptsLanguages(available) || available[0];
      if (language && !res.headersSent)
        res.vary('Accept-Language').set('Content-Language', language);
      return language;
    });
    sendError(thrown, answer, { req, res, logger: platform.logger }, () =>
      errorEnvelope(res, answer.body),
    );
  };
}
