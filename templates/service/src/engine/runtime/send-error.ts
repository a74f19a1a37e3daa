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

/** Sends `answer`, with its body as `present` shapes it, and logs a fault of ours with its stack. */
export function sendError(
  thrown: unknown,
  answer: ErrorResponse,
  { req, res, logger }: { req: Request; res: Response; logger: Logger },
  present: () => unknown = () => answer.body,
): void {
  const context = contextOf(req);
  // Work that outlived its deadline has been answered for, and mostly fails for that very reason.
  const late = res.headersSent && context.signal?.aborted;
  if (late && (thrown === context.signal?.reason || causeOf(thrown) === context.signal?.reason))
    return;

  const fault = thrown instanceof ServiceError && answer.status !== 500 ? thrown.cause : thrown;
  if (fault !== undefined && (answer.status >= 500 || res.headersSent)) {
    const fields = { ...context.logFields, request_id: context.requestId, err: fault };
    logger.error(fields, 'request failed');
  }
  if (late || res.writableEnded) return;
  context.errorCode = answer.body.code;
  context.thrown = thrown;
  if (res.headersSent) {
    // Ending normally would pass half a body off as whole.
    res.destroy();
    return;
  }
  for (const header of BODY_HEADERS) res.removeHeader(header);
  res.status(answer.status).set(answer.headers).json(present());
}

function causeOf(thrown: unknown): unknown {
  return thrown instanceof Error ? thrown.cause : undefined;
}
