import type { Request } from 'express';
import type { CoreEnv } from '../../domain/core/core-env.js';
import type { Input, Operation } from '../../domain/core/operation.js';
import { unwrap } from '../../domain/core/result.js';
import { declaredPart } from '../../schema/declared-part.js';
import { callOf } from './env-for.js';
import { decode, receive } from './input.js';
import { refusalOf } from './refusal.js';

/** Runs an operation on the request's input, and gives the declared part of its output. */
export async function perform<Env extends CoreEnv, Output, Given extends Input<unknown, unknown>>(
  env: Env,
  req: Request,
  operation: Operation<Env, Output, Given>,
): Promise<Output> {
  const reading = receive(req);
  if (reading) await reading;
  const decoded = decode(req);
  const refusal = refusalOf(decoded);
  if (refusal) throw refusal;

  const { endpoint, input } = decoded;
  const call = callOf(req);
  const { id } = endpoint;
  const result = await env.platform.run(
    { kind: 'operation', name: id, operationId: id, repeatable: false, signal: call.signal },
    // The contract that decoded the input was generated together with the operation's type.
    (signal) =>
      operation(env.forCall(signal === call.signal ? call : { ...call, signal }), input as Given),
  );
  const value = unwrap(result);
  const shape = endpoint.shapes.output;
  return shape ? (declaredPart(value, shape) as Output) : value;
}

/** Where a row that this request created can be found. */
export function locationOf(req: Request, row: { id: string }): string {
  return `${req.baseUrl}${req.path.replace(/\/$/, '')}/${row.id}`;
}
