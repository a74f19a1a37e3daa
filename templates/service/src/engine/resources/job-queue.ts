import type { CoreEnv } from './core-env.js';
import type { Storage } from './storage.js';

export interface QueuedJob {
  name: string;
  /** JSON, so that later changes to the object do not affect the job. */
  payload: string;
  /** The id of the request that enqueued it. */
  requestId: string | undefined;
}

export interface JobQueue {
  /** Stores the job in the transaction that `storage` is in. */
  add(storage: Storage, job: QueuedJob): Promise<void>;
}

/** Stores the job just before the commit, so that it does not begin the transaction early. */
export function enqueue(
  env: CoreEnv,
  queue: JobQueue,
  name: string,
  payload: object,
): Promise<void> {
  const job = { name, payload: JSON.stringify(payload), requestId: env.call.requestId };
  return env.storage.beforeCommit((storage) => queue.add(storage, job));
}
