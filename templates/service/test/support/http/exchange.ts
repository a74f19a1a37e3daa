import type { Request } from './request.js';
import type { TestResponse } from './response.js';

const LONGEST_BODY = 2000;

/** A request and its response, for the message of a test that failed. */
export function describeExchange(
  { method, path, body = '' }: Request,
  { status, text }: TestResponse<unknown>,
): string {
  return `> ${method} ${path}${shown(body)}\n< ${status}${shown(text)}`;
}

function shown(body: string): string {
  return body && ` ${body.slice(0, LONGEST_BODY)}${body.length > LONGEST_BODY ? '…' : ''}`;
}
