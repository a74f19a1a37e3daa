import type { Request } from 'express';
import type { CoreEnv } from '../resources/core-env.js';
import type { Input, Operation } from '../resources/operation.js';
import { unwrap, type Ok } from '../resources/result.js';
import { forwardedPrefix } from '../runtime/forwarded-prefix.js';
import { contextOf, type OperationOutput } from '../runtime/request-context.js';
import { ServiceError } from '../runtime/service-error.js';
import type { Endpoint } from './endpoint.js';
import { callOf } from './env-for.js';
import { decode, receive } from './input.js';
import { rejectionOf } from './rejection.js';

/** Runs an operation on the request's input, and gives the declared part of its output. */
export async function perform<Env extends CoreEnv, Output, Given extends Input<unknown, unknown>>(
  env: Env,
  req: Request,
  operation: Operation<Env, Output, Given>,
): Promise<Output> {
  const reading = receive(req);
  if (reading) await reading;
  const decoded = decode(req);
  const refusal = rejectionOf(decoded);
  if (refusal) throw refusal;

  const { endpoint, input } = decoded;
  const { replayed } = contextOf(req);
  if (replayed) return endpoint.serialize(replayed.value) as Output;
  const call = callOf(req, (result) => outputIn(result, endpoint));
  const { id } = endpoint;
  try {
    const result = await env.platform.run(
      { kind: 'operation', name: id, operationId: id, repeatable: false, signal: call.signal },
      // The contract that decoded the input was generated together with the operation's type.
      (signal) =>
        operation(env.forCall(signal === call.signal ? call : { ...call, signal }), input as Given),
    );
    return endpoint.serialize(unwrap(result)) as Output;
  } catch (thrown) {
    throw withoutForeignStatus(thrown);
  }
}

/** A write is one transaction, whose result is the operation's. A batch is one for each item. */
function outputIn(result: unknown, endpoint: Endpoint): OperationOutput | undefined {
  const { ok, value } = Object(result) as Partial<Ok<unknown>>;
  return ok && !endpoint.contract.itemwise ? { value: endpoint.serialize(value) } : undefined;
}

/** An SDK's error carries another server's status, which would be taken for the one to answer. */
function withoutForeignStatus(thrown: unknown): unknown {
  // Return early: merely reading `stack` formats it, which is slow with source maps.
  if (thrown instanceof ServiceError) return thrown;
  const { status, statusCode, message, stack } = Object(thrown) as Record<string, unknown>;
  if ((status ?? statusCode) === undefined) return thrown;
  return Object.assign(new Error(String(message ?? 'An operation failed')), stack && { stack });
}

/** Where a row that this request created can be found. */
export function locationOf(req: Request, row: { id: string }): string {
  return `${forwardedPrefix(req)}${req.baseUrl}${req.path.replace(/\/$/, '')}/${row.id}`;
}
