import type { IncomingMessage } from 'node:http';
import type { CallContext } from './call-context.js';
import { contextOf } from './request-context.js';

/**
 * A value that a standard's middleware sets for one request. Listed under `env` in standard.yaml,
 * it becomes a property of `Env`.
 * @example
 * export const tenant = new RequestValue<string>();
 * tenant.set(req, 'acme');
 */
export class RequestValue<Value> {
  /** Unless this is false, requests share a cached response only if their values are equal. */
  readonly affectsResponse: boolean;

  constructor({ affectsResponse = true } = {}) {
    this.affectsResponse = affectsResponse;
  }

  set(req: IncomingMessage, value: Value): void {
    (contextOf(req).values ??= new Map()).set(this, value);
  }

  /** Undefined in a job, and for a request that the standard does not apply to. */
  of(source: CallContext | IncomingMessage): Value | undefined {
    const { values } = 'outboundHeaders' in source ? source : contextOf(source);
    return values?.get(this) as Value | undefined;
  }
}

/**
 * A property of `Env` that is computed on each read, also in jobs and in a plain service.
 * @example export const isAnonymous = new DerivedValue(({ caller }) => caller === undefined);
 */
export class DerivedValue<Value> {
  constructor(readonly of: (call: CallContext) => Value) {}
}

export type ValueOf<Source extends { of(call: CallContext): unknown }> = ReturnType<Source['of']>;
