import { setTimeout as sleep } from 'node:timers/promises';
import type { Platform } from '../runtime/platform.js';
import { jobIn, type JobRow, type JobTable } from './job-table.js';
import type { RedisQueue } from './redis-queue.js';
import { FIRST_RETRY_MS, type JobRunner } from './runner.js';

const BATCH = 100;
/** A running job counts as interrupted once its lease has not been renewed for this long. */
const LEASE_MS = 15_000;
/** How long to wait for an unresponsive Redis before running a job here, maybe a second time. */
const REDIS_WAIT_MS = 5000;
const STORE_RETRY_MS = 2000;
const MAX_RETRY_MS = 30 * 86_400_000;

/** Takes due jobs from the table, and hands them to Redis or else runs them in this process. */
export class Dispatcher {
  redis: RedisQueue | undefined;

  readonly #running = new Map<string, Promise<void>>();
  #pass: Promise<void> | undefined;
  #isRequested = false;
  #isStarted = false;
  #isStopped = false;
  #isFailing = false;

  constructor(
    private readonly table: JobTable,
    private readonly runner: JobRunner,
    private readonly platform: Platform,
    private readonly concurrency: number,
  ) {}

  start(): void {
    this.#isStarted = true;
    this.wake();
  }

  /** Looks for due jobs: now, or after the pass that is under way. */
  wake(): void {
    if (!this.#isStarted || this.#isStopped) return;
    this.#isRequested = true;
    this.#pass ??= this.#dispatchWhileRequested();
  }

  /** Starts what is due and lets it finish. The rest stays in the table. */
  async stop(): Promise<void> {
    this.wake();
    this.#isStopped = true;
    await this.#pass;
    await Promise.all(this.#running.values());
  }

  async #dispatchWhileRequested(): Promise<void> {
    while (this.#isRequested) {
      this.#isRequested = false;
      try {
        await this.#dispatch();
        this.#isFailing = false;
      } catch (err) {
        if (!this.#isFailing) this.platform.logger.warn({ err }, 'jobs wait for the database');
        this.#isFailing = true;
      }
    }
    this.#pass = undefined;
  }

  async #dispatch(): Promise<void> {
    // Jobs that this build does not define are left for a build that does.
    const found = await this.table.due(this.runner.names, BATCH);
    const due = found.filter(({ id }) => !this.#running.has(id));
    // A job that started from the table stays there, because its row counts the attempts.
    const begun = due.filter(({ starts }) => starts > 0);
    const left = await this.#handOver(due.filter(({ starts }) => starts === 0));
    const free = this.concurrency - this.#running.size;
    const ids = [...begun, ...left].slice(0, free).map(({ id }) => id);
    if (ids.length === 0) return;
    for (const row of await this.table.claim(ids, LEASE_MS)) {
      if (this.redis && row.starts === 1) {
        const fields = { job: row.name, request_id: row.request_id };
        this.platform.logger.warn(fields, 'Redis did not take a job, so it runs in this process');
      }
      this.#running.set(row.id, this.#run(row));
    }
  }

  /** Hands jobs to Redis. Returns those that must run in this process instead. */
  async #handOver(rows: readonly JobRow[]): Promise<readonly JobRow[]> {
    const outcome = rows.length > 0 && (await this.redis?.add(rows));
    if (outcome === 'no reply') {
      return rows.filter(({ created_at }) => Date.now() - Date.parse(created_at) > REDIS_WAIT_MS);
    }
    if (outcome !== 'taken') return rows;
    await this.table.remove(rows.map(({ id }) => id));
    // There may be more than one batch.
    this.wake();
    return [];
  }

  async #run(row: JobRow): Promise<void> {
    const { id, name, starts, failures } = row;
    const logger = this.platform.logger.child({ job: name });
    const renewal = setInterval(() => {
      this.table
        .postpone(row, LEASE_MS)
        .catch((err: unknown) => logger.warn({ err }, "a job's lease was not renewed"));
    }, LEASE_MS / 3);

    const history = { failures, interruptions: starts - failures - 1 };
    const failure = await this.runner.attempt(jobIn(row), history);
    const wait = Math.min(FIRST_RETRY_MS * 2 ** failures, MAX_RETRY_MS);
    // Retries until the outcome is stored, or the job would count as interrupted and run again.
    for (;;) {
      try {
        if (failure && !failure.isFinal) await this.table.postpone(row, wait, true);
        else await this.table.remove([id]);
        break;
      } catch (err) {
        logger.warn({ err }, 'the end of a job was not stored');
        if (this.#isStopped) break;
        await sleep(STORE_RETRY_MS);
      }
    }
    clearInterval(renewal);
    this.#running.delete(id);
    this.wake();
  }
}
