// What the probes share. A message says what was sent, what came back and what should have.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Deferred } from '../deferred.js';
import type { Lab, LabResponse, ProbeResponse, SendOptions } from '../lab.js';
import { NotTried } from '../probe.js';
import { featuresOf, type ServiceView } from '../view.js';

/** A config as a `run` probe gets it. */
export type Resolved<Value> = Value extends Deferred
  ? never
  : Value extends object
    ? { [Key in keyof Value]: Resolved<Value[Key]> }
    : Value;

const STUB_CODE = 'internal/error';

/** What a probe throws in place of an operation. The response is then `internal/error`. */
export const STOPPED = new Error('stopped by a probe');

/** Keeps an operation from running. */
export const stub: SendOptions = { during: () => Promise.reject(STOPPED) };

export function wasStubbed({ error }: ProbeResponse): boolean {
  return error?.code === STUB_CODE;
}

export function same(actual: unknown, expected: unknown, what: string): void {
  const [found, wanted] = [actual, expected].map((each) => JSON.stringify(each) ?? 'missing');
  assert(isDeepStrictEqual(actual, expected), `${what} is ${found}, not ${wanted}`);
}

export function summaryOf({ status, error }: ProbeResponse): string {
  return `${status} ${String(error?.code ?? '')}`.trim();
}

export function hasError(response: ProbeResponse, code: string, what: string): void {
  assert(response.error?.code === code, `${what} got ${summaryOf(response)}, not ${code}`);
}

/** The code of a `ServiceError`, or else the error's message. Undefined if `work` succeeds. */
export function failureOf(work: Promise<unknown>): Promise<string | undefined> {
  return work.then(
    () => undefined,
    (thrown: Error & { error?: { code: string } }) => thrown.error?.code ?? thrown.message,
  );
}

export async function throwsError(
  work: Promise<unknown>,
  code: string,
  what: string,
): Promise<void> {
  const found = await failureOf(work);
  assert(found === code, `${what} ${found ? `threw ${found}` : 'succeeded'}, not ${code}`);
}

export async function stopsStart(lab: Lab, variables: Record<string, string>): Promise<void> {
  const what = `The service starts with ${JSON.stringify(variables)}`;
  assert(await failureOf(lab.restart(variables)), what);
}

export function need<Value>(value: Value | undefined | false, missing: string): Value {
  if (value === undefined || value === false) throw new NotTried(missing);
  return value;
}

export function needPath(paths: readonly (string | undefined)[]): string {
  return need(paths.find(Boolean), 'No request without credentials reaches it.');
}

/** For a step that only prepares a probe, and that the user's own code may reject. */
export function succeeded(response: LabResponse, what: string): LabResponse {
  need(response.status < 400, `${what} got ${summaryOf(response)}.`);
  return response;
}

export function idHeaderOf({ standards }: ServiceView): string {
  return featuresOf(standards).requestIdHeader?.toLowerCase() ?? '';
}

/** For what follows a response, such as its log line. It counts turns, not time. */
export async function eventually<Value>(find: () => Value | undefined): Promise<Value | undefined> {
  for (let turn = 0; turn < 40 && find() === undefined; turn++) await sleep(5);
  return find();
}
