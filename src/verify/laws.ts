import { isRecord } from '../json.js';
import { shown } from './comparator.js';
import type { TestResponse } from './protocol.js';

/** A request has shown that a law does not hold. */
export class Violation extends Error {}

export interface Expected {
  method: string;
  idHeader: string;
  requestId: string;
  /** Whether a successful JSON answer is wrapped. An error always is. */
  wrapsSuccess: boolean;
}

/** Holds the answer to what is true of every one. Gives its `data` or `error`, or its bare body. */
export function unwrapped(answer: TestResponse, expected: Expected): unknown {
  const { status, headers, body, breach } = answer;
  const { method, idHeader, requestId, wrapsSuccess } = expected;
  if (headers[idHeader] !== requestId) {
    throw new Violation(
      `The ${idHeader} header is ${shown(headers[idHeader])}, not the id that was sent.`,
    );
  }
  const isError = status >= 400;
  const isWrapped =
    method !== 'HEAD' && (isError || (wrapsSuccess && status < 300 && body !== undefined));
  const fault = isWrapped && envelopeFault(body, isError, requestId);
  if (fault)
    throw new Violation(`The envelope does not hold: ${fault}, in ${shown(body ?? answer.text)}.`);
  if (breach) throw new Violation(`The ${status} answer does not match openapi.json: ${breach}.`);
  return isWrapped && isRecord(body) ? body[isError ? 'error' : 'data'] : body;
}

function envelopeFault(body: unknown, isError: boolean, requestId: string): string | undefined {
  if (!isRecord(body) || !isRecord(body.meta) || !('data' in body)) return 'there is none';
  if (body.success !== !isError) return `success is not ${!isError}`;
  if (body.meta.request_id !== requestId) return 'meta.request_id is not the id that was sent';
  if (!isError) return body.error === null ? undefined : 'a success has an error';
  if (body.data !== null) return 'an error has data';
  return isRecord(body.error) && typeof body.error.code === 'string'
    ? undefined
    : 'the error has no code';
}
