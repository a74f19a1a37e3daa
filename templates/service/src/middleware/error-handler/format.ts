import type { Middleware } from '../../engine/runtime/chain.js';
import type { FormatError } from '../../engine/runtime/error-catalogue.js';
import type { ErrorFormatter, ErrorInfo } from '../../engine/runtime/error-format.js';
import type { Platform } from '../../engine/runtime/platform.js';
import { contextOf } from '../../engine/runtime/request-context.js';

export interface ErrorFormatOptions {
  formatter: ErrorFormatter;
  mediaType: string;
  /** The header that carries the catalogue's code, for a body in which clients cannot find it. */
  codeHeader?: string;
}

/** Makes a format the one for every error, in place of the envelope. */
export function errorFormat(options: ErrorFormatOptions, platform: Platform): Middleware {
  const formatError = (platform.formatError = formatErrorWith(options, platform));
  return (req, _res, next) => {
    contextOf(req).formatError = formatError;
    next();
  };
}

/** If the formatter fails, the cause is logged and the error is sent unformatted. */
export function formatErrorWith(options: ErrorFormatOptions, platform: Platform): FormatError {
  const { formatter, mediaType, codeHeader } = options;
  return (status, error, requestId = '') => {
    const headers = codeHeader ? { [codeHeader]: encodeURI(error.code) } : {};
    try {
      const body = checkedBody(formatter, { ...error, status, requestId });
      return { headers: { ...headers, 'Content-Type': mediaType }, body };
    } catch (err) {
      const fields = { request_id: requestId, code: error.code, err };
      platform.logger.error(fields, 'the error formatter failed');
      return { headers: { ...headers, 'Content-Type': 'application/json' }, body: error };
    }
  };
}

function checkedBody(formatter: ErrorFormatter, error: ErrorInfo): object {
  const body: unknown = formatter(error);
  if (body instanceof Promise) {
    // Its rejection would end the process.
    body.catch(() => undefined);
    throw new TypeError('An error formatter cannot be async');
  }
  if (typeof body !== 'object' || body === null) {
    throw new TypeError(`An error formatter must return an object, not ${String(body)}`);
  }
  // A cycle or a BigInt must throw here, while there is still a fallback.
  JSON.stringify(body);
  return body;
}
