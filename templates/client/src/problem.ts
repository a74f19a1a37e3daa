import { isObject } from './styles.js';

/** Reads problem details (RFC 9457). */
export function readError(body: unknown): unknown {
  return isObject(body) && { code: body.code, message: body.detail, details: body.errors };
}
