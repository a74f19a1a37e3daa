import { isRecord } from '../json.js';
import type { ErrorFormat } from '../standards/features.js';
import { preview } from './comparator.js';
import { formatViolation } from './errors.js';
import type { HttpResponse } from './protocol.js';

/** A response broke an invariant, or differed from the plain service's. */
export class Violation extends Error {}

export interface Expected {
  idHeader: string;
  requestId: string;
  hasEnvelope: boolean;
  /** For an error that has a body in another format than the envelope. */
  format?: ErrorFormat;
}

/** Checks the invariants that every response must meet, and describes the first that fails. */
export function brokenInvariant(response: HttpResponse, expected: Expected): string | undefined {
  const { status, headers, body, text, contractError } = response;
  const { idHeader, requestId, hasEnvelope, format } = expected;
  if (headers[idHeader] !== requestId) {
    return `The ${idHeader} header is ${preview(headers[idHeader])}, not the id that was sent.`;
  }
  const problem = hasEnvelope && envelopeProblem(body, status >= 400, requestId);
  if (problem) return `The envelope is wrong: ${problem}, in ${preview(body ?? text)}.`;
  const violation = format && formatViolation(response, format, requestId);
  if (violation) return `The error's format is wrong: ${violation}, in ${preview(body ?? text)}.`;
  return contractError && `The ${status} response does not match openapi.json: ${contractError}.`;
}

function envelopeProblem(body: unknown, isError: boolean, requestId: string): string | undefined {
  if (!isRecord(body) || !isRecord(body.meta) || !('data' in body)) return 'there is none';
  if (body.success !== !isError) return `success is not ${!isError}`;
  if (body.meta.request_id !== requestId) return 'meta.request_id is not the id that was sent';
  if (!isError) return body.error === null ? undefined : 'a success has an error';
  if (body.data !== null) return 'an error has data';
  return isRecord(body.error) && typeof body.error.code === 'string'
    ? undefined
    : 'the error has no code';
}
