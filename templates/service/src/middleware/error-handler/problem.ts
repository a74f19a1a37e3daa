import { STATUS_CODES } from 'node:http';
import type { ErrorInfo } from '../../engine/runtime/error-format.js';

/** RFC 9110 renamed two statuses, for which Node has the old phrases. */
const PHRASES: typeof STATUS_CODES = {
  ...STATUS_CODES,
  413: 'Content Too Large',
  422: 'Unprocessable Content',
};

/** Problem details (RFC 9457). The title of the type `about:blank` is the status phrase. */
export function problem({ status, code, message, details, requestId }: ErrorInfo): object {
  return {
    type: 'about:blank',
    title: PHRASES[status] ?? PHRASES[status < 500 ? 400 : 500],
    status,
    detail: message,
    code,
    request_id: requestId,
    errors: details,
  };
}
