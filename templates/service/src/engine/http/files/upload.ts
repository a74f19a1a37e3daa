import { finished } from 'node:stream/promises';
import type { Request, Response } from 'express';
import type { CoreEnv } from '../../resources/core-env.js';
import type { CustomOperation } from '../../resources/custom-operation.js';
import { unwrap } from '../../resources/result.js';
import { keepRunning } from '../../runtime/background.js';
import { contextOf } from '../../runtime/request-context.js';
import { routingOf, type Routing } from '../api.js';
import { envFor } from '../env-for.js';
import { decodeRequest, receive } from '../input.js';
import { perform } from '../perform.js';
import { Spool } from './spool.js';

/**
 * Like `perform`, for an operation that takes files. Access is checked before they are read, and
 * again in the operation's transaction. They are removed once the response has been sent.
 */
export async function performUpload<Env extends CoreEnv, Output>(
  root: Env,
  req: Request,
  operation: CustomOperation<Env, Output>,
): Promise<Output> {
  const routing = routingOf(req) as Routing & { match: object };
  const { replayed } = contextOf(req);
  if (replayed) return replayed.value as Output;
  const env = envFor(root, req);
  unwrap(await operation.admits(env, decodeRequest(req, routing.match).input));
  try {
    await receive(req);
    routing.validate?.();
    return await perform(root, req, operation);
  } finally {
    // The response may be streaming from one of them.
    const sent = finished(req.res as Response).catch(() => undefined);
    const removed = sent.then(() => Spool.of(req).remove());
    keepRunning(env, 'an upload was not removed', removed);
  }
}
