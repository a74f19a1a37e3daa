import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import PQueue from 'p-queue';
import type { QueuedJob } from '../domain/core/job-queue.js';
import { CONCURRENCY, FIRST_RETRY_MS, type JobRunner } from './runner.js';

/** Runs jobs in this process. Those that it holds are lost if the process is killed. */
export class LocalQueue {
  readonly #slots = new PQueue({ concurrency: CONCURRENCY });
  readonly #unfinished = new Set<Promise<void>>();
  readonly #draining = new AbortController();

  constructor(private readonly runner: JobRunner) {
    setMaxListeners(0, this.#draining.signal);
  }

  add(job: QueuedJob): void {
    const work = this.#run(job).finally(() => this.#unfinished.delete(work));
    this.#unfinished.add(work);
  }

  /** Finishes every job, also those that jobs add. Retries no longer wait. */
  async drain(): Promise<void> {
    this.#draining.abort();
    while (this.#unfinished.size > 0) await Promise.all(this.#unfinished);
  }

  async #run(job: QueuedJob): Promise<void> {
    // The request that enqueued the job is answered first.
    await nextTurn();
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.#slots.add(() => this.runner.attempt(job, attempt));
      } catch {
        // The runner has logged it.
        if (attempt >= this.runner.attemptsOf(job)) return;
      }
      const wait = Math.min(FIRST_RETRY_MS * 2 ** (attempt - 1), 2 ** 31 - 1);
      await sleep(wait, undefined, { signal: this.#draining.signal }).catch(() => undefined);
    }
  }
}
