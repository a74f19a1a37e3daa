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
import { rejectionOf } from './problems.js';

/** Runs an operation on the request's input, and returns its serialized output. */
export async function perform<Env extends CoreEnv, Output, Given extends Input<unknown, unknown>>(
  env: Env,
  req: Request,
  operation: Operation<Env, Output, Given>,
): Promise<Output> {
  const reading = receive(req);
  if (reading) await reading;
  const { endpoint, input, problems } = decode(req);
  const rejection = rejectionOf(problems);
  if (rejection) throw rejection;

  const context = contextOf(req);
  const { replayed } = context;
  if (replayed) return endpoint.serialize(replayed.value) as Output;
  const call = callOf(req, (result) =>
    context.hasTokens ? undefined : outputIn(result, endpoint),
  );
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

/** A write's transaction returns the operation's result. A batch has one transaction per item. */
function outputIn(result: unknown, endpoint: Endpoint): OperationOutput | undefined {
  const { ok, value } = Object(result) as Partial<Ok<unknown>>;
  return ok && !endpoint.contract.itemwise ? { value: endpoint.serialize(value) } : undefined;
}

/** An SDK's error has another server's status, which must not become the status of the response. */
function withoutForeignStatus(thrown: unknown): unknown {
  // Return early: merely reading `stack` formats it, which is slow with source maps.
  if (thrown instanceof ServiceError) return thrown;
  const { status, statusCode, message, stack } = Object(thrown) as Record<string, unknown>;
  if ((status ?? statusCode) === undefined) return thrown;
  return Object.assign(new Error(String(message ?? 'An operation failed')), stack && { stack });
}

/** The `Location` of a row that this request created, given its id or its key. */
export function locationOf(req: Request, name: unknown): string {
  const collection = `${forwardedPrefix(req)}${req.baseUrl}${req.path.replace(/\/$/, '')}`;
  return `${collection}/${encodeURIComponent(String(name))}`;
}
