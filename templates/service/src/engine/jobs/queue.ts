import type { JobQueue } from '../resources/job-queue.js';
import type { Database } from '../resources/storage.js';
import type { Platform } from '../runtime/platform.js';
import { keyPrefix, sharedRedis } from '../runtime/redis.js';
import { Dispatcher } from './dispatcher.js';
import { JobTable } from './job-table.js';
import { CONCURRENCY, type JobRunner } from './runner.js';

/** How often to look for retries, and for jobs that an instance has left behind. */
const POLL_MS = 1000;

/** Stores each job in the transaction that enqueued it, so that a crash cannot lose it. */
export function openJobQueue(
  { platform, database }: { platform: Platform; database: Database },
  service: string,
  runner: JobRunner,
): JobQueue {
  // Each job may hold a connection, and one must be left to renew their leases.
  const concurrency = Math.min(CONCURRENCY, Math.max((database.poolSize ?? Infinity) - 1, 1));
  const table = new JobTable(database.storageFor({ quiet: true }));
  const dispatcher = new Dispatcher(table, runner, platform, concurrency);
  const url = sharedRedis(platform) && platform.variable('REDIS_URL');

  platform.onStart(async () => {
    if (url) {
      const { RedisQueue } = await import('./redis-queue.js');
      dispatcher.redis = new RedisQueue(url, `${keyPrefix(service, platform)}bull`, runner);
      await dispatcher.redis.connected();
    }
    const poll = setInterval(() => dispatcher.wake(), POLL_MS).unref();
    // Stop tasks run in reverse order, so this runs before anything that jobs use is closed.
    platform.onStop(async () => {
      clearInterval(poll);
      await dispatcher.redis?.stopWorking();
      await dispatcher.stop();
      dispatcher.redis?.disconnect();
    });
  });

  return {
    async add(storage, job) {
      await new JobTable(storage).insert(job);
      await storage.afterCommit(async () => dispatcher.wake());
    },
  };
}
