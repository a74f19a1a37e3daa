import type { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  DelayedError,
  Queue,
  UnrecoverableError,
  Worker,
  type Job,
  type JobsOptions,
} from 'bullmq';
import { Redis } from 'ioredis';
import type { QueuedJob } from '../resources/job-queue.js';
import { RECONNECT_MS, REDIS_TIMEOUT_MS, tlsOptions } from '../runtime/redis.js';
import { jobIn, type JobRow } from './job-table.js';
import { RedisSchedules } from './redis-schedules.js';
import { CONCURRENCY, FIRST_RETRY_MS, type JobRunner } from './runner.js';

const QUEUE = 'jobs';
const FAILED_JOBS_KEPT = 1000;
/** After a crash between handing a job over and deleting its row, the job is sent again. */
const DEDUPLICATION_MS = 3_600_000;
const UNKNOWN_WAIT_MS = 5000;
const UNKNOWN_KEPT_MS = 86_400_000;

/** Queues jobs in Redis through BullMQ, and runs the jobs of every instance. */
export class RedisQueue {
  readonly schedules: RedisSchedules;

  readonly #producer: Redis;
  readonly #consumer: Redis;
  readonly #queue: Queue<QueuedJob>;
  readonly #worker: Worker<QueuedJob>;
  readonly #running = new Set<Promise<unknown>>();

  constructor(
    url: string,
    prefix: string,
    private readonly runner: JobRunner,
  ) {
    const shared = { ...tlsOptions(url), retryStrategy: () => RECONNECT_MS };
    // The dispatcher must fail fast while Redis is down, whereas the worker must wait for it.
    this.#producer = new Redis(url, {
      ...shared,
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      commandTimeout: REDIS_TIMEOUT_MS,
    });
    this.#consumer = new Redis(url, { ...shared, maxRetriesPerRequest: null });
    this.#queue = new Queue(QUEUE, { connection: this.#producer, prefix, skipVersionCheck: true });
    this.#worker = new Worker(QUEUE, (job, token) => this.#attempt(job, token), {
      connection: this.#consumer,
      prefix,
      concurrency: CONCURRENCY,
      // The runner decides when to give up, and logs it.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
    });
    this.schedules = new RedisSchedules(this.#queue, this.#producer, runner.schedules, (job) =>
      this.#optionsFor(job),
    );
    // Every reconnect attempt emits an error. The shared connection logs the outage once.
    const emitters: EventEmitter[] = [this.#producer, this.#consumer, this.#queue, this.#worker];
    for (const emitter of emitters) emitter.on('error', () => undefined);
  }

  /** Waits for the connection, but does not delay startup while Redis is down. */
  async connected(): Promise<void> {
    const timeout = sleep(REDIS_TIMEOUT_MS, null, { ref: false });
    await Promise.race([this.#queue.waitUntilReady(), timeout]);
  }

  /** Redis ignores duplicates. After `no reply`, it may still have accepted the jobs. */
  async add(rows: readonly JobRow[]): Promise<'taken' | 'rejected' | 'no reply'> {
    if (this.#producer.status !== 'ready') return 'rejected';
    const jobs = rows.map((row) => ({
      name: row.name,
      data: jobIn(row),
      opts: {
        ...this.#optionsFor(jobIn(row)),
        deduplication: { id: row.id, ttl: DEDUPLICATION_MS },
      },
    }));
    return this.#queue.addBulk(jobs).then(
      () => 'taken',
      (error: Error) => (error.name === 'ReplyError' ? 'rejected' : 'no reply'),
    );
  }

  /** Lets running jobs finish. Those that wait stay in Redis. */
  async stopWorking(): Promise<void> {
    const closed = this.#worker.close();
    // Without Redis no job can be marked as done, and BullMQ would wait for it.
    if (this.#consumer.status === 'ready') await closed;
    else await Promise.allSettled(this.#running);
  }

  disconnect(): void {
    this.#producer.disconnect();
    this.#consumer.disconnect();
  }

  #optionsFor(job: QueuedJob): JobsOptions {
    return {
      attempts: this.runner.attemptsOf(job),
      backoff: { type: 'exponential', delay: FIRST_RETRY_MS },
      removeOnComplete: true,
      removeOnFail: FAILED_JOBS_KEPT,
    };
  }

  async #attempt(job: Job<QueuedJob>, token?: string): Promise<void> {
    // During a rolling deploy, another build may define this job.
    const waited = Date.now() - (job.opts.prevMillis ?? job.timestamp);
    if (!this.runner.names.includes(job.name) && waited < UNKNOWN_KEPT_MS) {
      await job.moveToDelayed(Date.now() + UNKNOWN_WAIT_MS, token);
      throw new DelayedError();
    }
    const history = { failures: job.attemptsMade, interruptions: job.stalledCounter };
    const work = this.runner.attempt(job.data, history, job.opts.attempts);
    this.#running.add(work);
    const failure = await work.finally(() => this.#running.delete(work));
    if (!failure) return;
    const reason = String(failure.error);
    throw failure.isFinal ? new UnrecoverableError(reason) : new Error(reason);
  }
}
