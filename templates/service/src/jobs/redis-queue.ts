import { setTimeout as sleep } from 'node:timers/promises';
import { Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import type { QueuedJob } from '../domain/core/job-queue.js';
import { RECONNECT_MS, REDIS_TIMEOUT_MS } from '../runtime/redis.js';
import { CONCURRENCY, FIRST_RETRY_MS, type JobRunner } from './runner.js';

const QUEUE = 'jobs';
const FAILED_JOBS_KEPT = 1000;

/** Keeps jobs in Redis through BullMQ, and works on those of every instance. */
export class RedisQueue {
  readonly #producer: Redis;
  readonly #consumer: Redis;
  readonly #queue: Queue<QueuedJob>;
  readonly #worker: Worker<QueuedJob>;
  readonly #running = new Set<Promise<void>>();

  constructor(
    url: string,
    prefix: string,
    private readonly runner: JobRunner,
  ) {
    const retryStrategy = (): number => RECONNECT_MS;
    // A request must not wait for Redis to return, whereas the worker must.
    this.#producer = new Redis(url, {
      retryStrategy,
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      commandTimeout: REDIS_TIMEOUT_MS,
    });
    this.#consumer = new Redis(url, { retryStrategy, maxRetriesPerRequest: null });
    this.#queue = new Queue(QUEUE, { connection: this.#producer, prefix, skipVersionCheck: true });
    this.#worker = new Worker(QUEUE, (job) => this.#attempt(job.data, job.attemptsMade + 1), {
      connection: this.#consumer,
      prefix,
      concurrency: CONCURRENCY,
    });
    // These come with each try to reconnect. The shared connection logs the outage once.
    const ignore = (): void => undefined;
    this.#producer.on('error', ignore);
    this.#consumer.on('error', ignore);
    this.#queue.on('error', ignore);
    this.#worker.on('error', ignore);
  }

  /** Waits for the connection, but does not hold up a start while Redis is down. */
  async connected(): Promise<void> {
    await Promise.race([
      this.#queue.waitUntilReady(),
      sleep(REDIS_TIMEOUT_MS, null, { ref: false }),
    ]);
  }

  async add(job: QueuedJob): Promise<void> {
    if (this.#producer.status !== 'ready') throw new Error('Redis is unreachable');
    await this.#queue.add(job.name, job, {
      attempts: this.runner.attemptsOf(job),
      backoff: { type: 'exponential', delay: FIRST_RETRY_MS },
      removeOnComplete: true,
      removeOnFail: FAILED_JOBS_KEPT,
    });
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

  #attempt(job: QueuedJob, attempt: number): Promise<void> {
    const work = this.runner.attempt(job, attempt).finally(() => this.#running.delete(work));
    this.#running.add(work);
    return work;
  }
}
