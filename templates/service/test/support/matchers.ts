import { expect } from 'vitest';
import { OVERRIDES_HINT, type Factory } from './factory.js';
import { contractViolation } from './http/contract.js';
import { CODE_HEADER, type TestResponse } from './http/response.js';
import { exchangeOf } from './recording.js';

declare module 'vitest' {
  interface Matchers<T> {
    /** The response has one of these statuses, and is as openapi.json describes. */
    toSucceedWith(this: Matchers<T>, ...statuses: number[]): void;
    /** The same for an error, whose details must name each of `fields`. */
    toFailWith(this: Matchers<T>, status: number, code: string, fields?: string[]): void;
  }
}

expect.extend({
  toSucceedWith(response: TestResponse, ...statuses: number[]) {
    const { operation, factory } = exchangeOf(response);
    if (operation !== undefined) factory.skipIfUnfit(operation, response);
    const hint = response.status >= 400 && response.status < 500 ? ` ${OVERRIDES_HINT}` : '';
    const problem = `returned ${response.status}, not ${statuses.join(' or ')}.${hint}`;
    return verdict(response, !statuses.includes(response.status) && problem);
  },

  toFailWith(response: TestResponse, status: number, code: string, fields: string[] = []) {
    const [got, wanted] = [`${response.status} ${response.error?.code ?? ''}`, `${status} ${code}`];
    if (got !== wanted) return verdict(response, `returned ${got.trim()}, not ${wanted}.`);
    const missing = unnamed(response, fields, exchangeOf(response).factory);
    return verdict(response, missing.length > 0 && `did not name ${missing.join(', ')}.`);
  },
});

function verdict(
  response: TestResponse,
  problem: string | false,
): { pass: boolean; message(): string } {
  const { operation, text } = exchangeOf(response);
  const violation = operation !== undefined && contractViolation(operation, response);
  const found = problem || (violation && `does not match openapi.json: ${violation}.`);
  const message = `${operation ?? 'The request'} ${found || 'responded just so.'}\n${text}`;
  return { pass: !found, message: () => message };
}

function unnamed({ headers, error }: TestResponse, fields: string[], factory: Factory): string[] {
  // A custom format has no details that the tests could read.
  if (headers[CODE_HEADER]) return [];
  // The database names only the first conflict, and another field may have had to repeat too.
  if (error?.code === 'resource/conflict' && factory.inputs.hasRepeated) return [];
  const named = error?.details.map(({ field = '' }) => field) ?? [];
  const isPartOf = (field: string, name: string): boolean =>
    name.startsWith(field) && !/^\w/.test(name.slice(field.length));
  return fields.filter((field) => !named.some((name) => isPartOf(field, name)));
}
