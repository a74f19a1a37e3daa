import type { CoreEnv } from './core-env.js';
import type { Storage } from './storage.js';

export interface QueuedJob {
  name: string;
  /** As JSON, so that it reads the same from the database and from Redis, whatever happens to the object. */
  payload: string;
  /** Of the request that enqueued it. */
  requestId: string | undefined;
}

export interface JobQueue {
  /** Stores the job in the transaction that `storage` is in. */
  add(storage: Storage, job: QueuedJob): Promise<void>;
}

/** The job is stored last, so that enqueuing does not open the transaction ahead of slow work. */
export function enqueue(
  env: CoreEnv,
  queue: JobQueue,
  name: string,
  payload: object,
): Promise<void> {
  const job = { name, payload: JSON.stringify(payload), requestId: env.call.requestId };
  return env.storage.beforeCommit((storage) => queue.add(storage, job));
}
