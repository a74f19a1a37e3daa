import type { Request, Response } from 'express';
import type { ErrorResponse } from './error-catalogue.js';
import type { Logger } from './logger.js';
import { contextOf } from './request-context.js';
import { ServiceError } from './service-error.js';

/** Headers that described the body which the error now replaces. */
const BODY_HEADERS = [
  'Content-Type',
  'Content-Length',
  'Content-Encoding',
  'Content-Disposition',
  'Content-Range',
  'ETag',
  'Location',
];

/** Sends `response`, by default with its bare body. Logs a server error with its stack. */
export function sendError(
  thrown: unknown,
  response: ErrorResponse,
  { req, res, logger }: { req: Request; res: Response; logger: Logger },
  body: unknown = response.body,
): void {
  const context = contextOf(req);
  // After a timeout the 504 has been sent, and an error caused by the abort is not worth logging.
  const late = res.headersSent && context.signal?.aborted;
  const cause = thrown instanceof Error ? thrown.cause : undefined;
  if (late && [thrown, cause].includes(context.signal?.reason)) return;

  const unexpected = thrown instanceof ServiceError && response.status !== 500 ? cause : thrown;
  if (unexpected !== undefined && (response.status >= 500 || res.headersSent)) {
    const fields = { ...context.logFields, request_id: context.requestId, err: unexpected };
    logger.error(fields, 'request failed');
  }
  if (response.status >= 500) context.onServerError?.(thrown, response.status);
  if (late || res.writableEnded) return;
  context.errorCode = response.body.code;
  context.thrown = thrown;
  if (res.headersSent) {
    // A normal end would make the partial body look complete.
    res.destroy();
    return;
  }
  for (const header of BODY_HEADERS) res.removeHeader(header);
  res.status(response.status).set(response.headers).json(body);
}
