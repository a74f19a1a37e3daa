import { expect } from 'vitest';
import type { Identity } from '../credentials/credentials.js';
import type { Harness } from '../harness.js';
import { isObject, type TestResponse, type Fields } from '../http/response.js';
import { breachOf } from '../http/contract.js';
import type { Input } from '../http/request.js';

export interface Call {
  operation: string;
  input: Input;
  by?: Identity;
}

export function expectDescribed(operation: string, answer: TestResponse<unknown>): void {
  expect(breachOf(operation, answer), `openapi.json, for ${operation}: ${answer.text}`).toBe(
    undefined,
  );
}

/** Makes the call, which must succeed as openapi.json describes. */
export async function expectSuccess<Data = Fields>(
  { service, factory }: Harness,
  { operation, input, by }: Call,
): Promise<TestResponse<Data>> {
  factory.inputs.assertAllowed(operation);
  const answer = await service.call<Data>(operation, input, by);
  factory.succeeded(operation, answer);
  expectDescribed(operation, answer);
  return answer;
}

/** Makes the call, which must fail with this status and code. Gives the fields that it names. */
export async function expectError(
  { service }: Harness,
  { operation, input, by }: Call,
  status: number,
  code: string,
): Promise<string[]> {
  const answer = await service.call(operation, input, by);
  expect({ status: answer.status, code: answer.error?.code }, operation).toEqual({ status, code });
  expectDescribed(operation, answer);
  return answer.error?.details.map(({ field = '' }) => field) ?? [];
}

/** Each value that was sent is there unchanged, but for write-only ones, which never come back. */
export function expectKept(received: unknown, sent: unknown): void {
  expect(sharedPart(received, sent)).toEqual(sharedPart(sent, received));
}

function sharedPart(value: unknown, other: unknown): unknown {
  if (Array.isArray(value) && Array.isArray(other)) {
    return value.map((item, index) => sharedPart(item, other[index]));
  }
  if (!isObject(value) || !isObject(other)) return value;
  const shared = Object.keys(value).filter((key) => Object.hasOwn(other, key));
  return Object.fromEntries(shared.map((key) => [key, sharedPart(value[key], other[key])]));
}
