import { ServiceError } from '../runtime/service-error.js';

/** A call that was not made, because its circuit is open. */
export class CircuitOpenError extends ServiceError {
  constructor(retryAfter: number) {
    super({ code: 'service/unavailable', retryAfter });
  }
}

/** The caller's own deadline has passed. No circuit counts it, or any caller could open one. */
export class CallerDeadlineError extends ServiceError {
  constructor() {
    super({ code: 'service/timeout' });
  }
}

const SOCKET_CODE = /^(ECONN(RESET|REFUSED|ABORTED)|ETIMEDOUT|EPIPE|EAI_AGAIN|E(NET|HOST)UNREACH)$/;
const FETCH_CODE = /^UND_ERR_(SOCKET|\w+_TIMEOUT)$/;
const TRANSIENT_STATUSES = [408, 429, 502, 503, 504];
const MAX_CAUSES = 5;

interface ErrorLike {
  name?: unknown;
  code?: unknown;
  status?: unknown;
  statusCode?: unknown;
  response?: ErrorLike;
  cause?: unknown;
}

/** Whether the same call may succeed a moment later. */
export function isTransient(error: unknown, depth = 0): boolean {
  if (error instanceof CallerDeadlineError) return false;
  if (error instanceof ServiceError) {
    return ['service/unavailable', 'service/timeout'].includes(error.error.code);
  }
  if (typeof error !== 'object' || error === null || depth > MAX_CAUSES) return false;
  const { name, code, cause } = error as ErrorLike;
  return (
    name === 'TimeoutError' ||
    SOCKET_CODE.test(String(code)) ||
    FETCH_CODE.test(String(code)) ||
    TRANSIENT_STATUSES.includes(statusOf(error)) ||
    isTransient(cause, depth + 1)
  );
}

/** Whether the other system is working, and rejected this one call. */
export function isRejection(error: unknown): boolean {
  if (isTransient(error)) return false;
  const status = statusOf(error);
  return error instanceof ServiceError || (status >= 400 && status < 500);
}

/** HTTP clients put the other side's status in one of these places. */
function statusOf(error: unknown): number {
  const { status, statusCode, response } = (error ?? {}) as ErrorLike;
  return Number(status ?? statusCode ?? response?.status ?? response?.statusCode);
}
