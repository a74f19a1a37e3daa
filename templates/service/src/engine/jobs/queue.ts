import { setTimeout as sleep } from 'node:timers/promises';
import type { JobQueue } from '../resources/job-queue.js';
import type { Database, Storage } from '../resources/storage.js';
import type { Platform } from '../runtime/platform.js';
import { keyPrefix, sharedRedis } from '../runtime/redis.js';
import { Dispatcher } from './dispatcher.js';
import { JobTable } from './job-table.js';
import { CONCURRENCY, type JobRunner } from './runner.js';

/** How often to look for retries, and for jobs that an instance has left behind. */
const POLL_MS = 1000;

/** Makes the function that enqueues scheduled jobs without Redis. */
type Scheduler = (storage: Storage, schedules: JobRunner['schedules']) => () => Promise<void>;

/** Stores each job in the transaction that enqueued it, so that a crash cannot lose it. */
export function openJobQueue(
  { platform, database }: { platform: Platform; database: Database },
  service: string,
  runner: JobRunner,
  scheduler?: Scheduler,
): JobQueue {
  // Each job may hold a connection, and one must be left to renew their leases.
  const concurrency = Math.min(CONCURRENCY, Math.max((database.poolSize ?? Infinity) - 1, 1));
  const quiet = database.storageFor({ quiet: true });
  const dispatcher = new Dispatcher(new JobTable(quiet), runner, platform, concurrency);
  const url = sharedRedis(platform) && platform.variable('REDIS_URL');

  platform.onStart(async () => {
    if (url) {
      const { RedisQueue } = await import('./redis-queue.js');
      dispatcher.redis = new RedisQueue(url, `${keyPrefix(service, platform)}bull`, runner);
      await dispatcher.redis.connected();
    }
    const { redis } = dispatcher;
    const enqueueDue = scheduler?.(quiet, runner.schedules);
    const report = (err: unknown): void => {
      if (scheduler) platform.logger.warn({ err }, 'schedules wait for their storage');
    };
    const stopScheduling = redis
      ? repeat(() => redis.schedules.sync(), redis.schedules.syncMs, report)
      : enqueueDue && repeat(enqueueDue, POLL_MS, report);
    dispatcher.start();
    const poll = setInterval(() => dispatcher.wake(), POLL_MS).unref();
    // Stop tasks run in reverse order, so this runs before anything that jobs use is closed.
    platform.onStop(async () => {
      clearInterval(poll);
      await stopScheduling?.();
      await redis?.schedules.release();
      await redis?.stopWorking();
      await dispatcher.stop();
      redis?.disconnect();
    });
  });

  return {
    async add(storage, job) {
      await new JobTable(storage).insert(job);
      await storage.afterCommit(async () => dispatcher.wake());
    },
  };
}

/** Runs `task` now and every `ms`, or sooner while it fails. Returns the function that stops. */
function repeat(
  task: () => Promise<void>,
  ms: number,
  report: (error: unknown) => void,
): () => Promise<void> {
  const stop = new AbortController();
  const run = async (): Promise<void> => {
    for (let isFailing = false; !stop.signal.aborted;) {
      try {
        await task();
        isFailing = false;
      } catch (error) {
        if (!isFailing) report(error);
        isFailing = true;
      }
      const options = { signal: stop.signal, ref: false };
      await sleep(isFailing ? POLL_MS : ms, undefined, options).catch(() => undefined);
    }
  };
  const running = run();
  return () => {
    stop.abort();
    return running;
  };
}
