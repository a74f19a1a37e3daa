import type { JobQueue } from '../domain/core/job-queue.js';
import type { Platform } from '../runtime/platform.js';
import { keyPrefix, sharedRedis } from '../runtime/redis.js';
import { LocalQueue } from './local-queue.js';
import type { RedisQueue } from './redis-queue.js';
import type { JobRunner } from './runner.js';

/** Jobs go to Redis if `REDIS_URL` is set. Otherwise, and while it is down, they run here. */
export function openJobQueue(platform: Platform, service: string, runner: JobRunner): JobQueue {
  const local = new LocalQueue(runner);
  const url = sharedRedis(platform) && platform.variable('REDIS_URL');
  let durable: RedisQueue | undefined;

  platform.onStart(async () => {
    // Registered this late, it runs before anything that jobs use is closed.
    platform.onStop(async () => {
      await durable?.stopWorking();
      await local.drain();
      durable?.disconnect();
    });
    if (!url) return;
    const { RedisQueue } = await import('./redis-queue.js');
    durable = new RedisQueue(url, `${keyPrefix(service, platform)}bull`, runner);
    await durable.connected();
  });

  return {
    async add(job) {
      try {
        if (durable) return await durable.add(job);
      } catch (err) {
        const fields = { job: job.name, request_id: job.requestId, err };
        platform.logger.warn(fields, 'Redis did not take a job, so it runs in this process');
      }
      local.add(job);
    },
  };
}
