import type { CoreEnv } from './core-env.js';

export interface QueuedJob {
  name: string;
  /** As JSON, so that it reads the same from memory and from Redis, whatever happens to the object. */
  payload: string;
  /** Of the request that enqueued it. */
  requestId: string | undefined;
}

export interface JobQueue {
  add(job: QueuedJob): Promise<void>;
}

/** Hands a job to the queue once the transaction has committed, and never if it rolls back. */
export function enqueue(
  env: CoreEnv,
  queue: JobQueue,
  name: string,
  payload: object,
): Promise<void> {
  const job = { name, payload: JSON.stringify(payload), requestId: env.call.requestId };
  return env.afterCommit(() => queue.add(job));
}
