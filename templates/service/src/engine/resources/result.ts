import { ServiceError, type CodedError } from '../runtime/service-error.js';

export interface Ok<Value> {
  readonly ok: true;
  readonly value: Value;
}

export interface Err<Failure> {
  readonly ok: false;
  readonly error: Failure;
}

/** The outcome of an operation. Expected failures are returned; unexpected errors are thrown. */
export type Result<Value, Failure extends CodedError = CodedError> = Ok<Value> | Err<Failure>;

/** What a hook or a job returns: `err(…)` to fail, or `ok()` or nothing to succeed. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- they need not return
export type OptionalResult = Result<unknown> | void;

export function ok(): Ok<undefined>;
export function ok<Value>(value: Value): Ok<Value>;
export function ok<Value>(value?: Value): Ok<Value | undefined> {
  return { ok: true, value };
}

export function err<const Failure extends CodedError>(error: Failure): Err<Failure> {
  return { ok: false, error };
}

/** The value of a success. A failure is thrown, and the error handler sends it. */
export function unwrap<Value>(result: Result<Value>): Value {
  if (!result.ok) throw new ServiceError(result.error);
  return result.value;
}
