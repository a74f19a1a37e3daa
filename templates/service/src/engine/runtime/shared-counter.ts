import type { RateLimiterRedis } from 'rate-limiter-flexible';
import { memoryCounter, type Counter, type Quota, type Usage } from './counter.js';
import type { SharedRedis } from './redis.js';

/**
 * Counts in Redis, and keeps memory in step, so that an outage gives no client a fresh start. With
 * `mayBeReset`, a lower count in Redis is believed, since another instance may have reset it.
 */
export function sharedCounter(
  quota: Quota,
  redis: SharedRedis,
  keyPrefix: string,
  mayBeReset = false,
): Counter<Promise<Usage>> {
  const memory = memoryCounter(quota);
  const library = import('rate-limiter-flexible');
  let limiter: RateLimiterRedis | undefined;

  const attempt = async <Value>(
    work: (limiter: RateLimiterRedis) => Promise<Value>,
  ): Promise<Value | undefined> => {
    const { RateLimiterRedis } = await library;
    return redis.attempt((storeClient) => {
      const options = { storeClient, keyPrefix, points: quota.limit };
      limiter ??= new RateLimiterRedis({ ...options, duration: quota.windowSeconds });
      return work(limiter);
    });
  };

  return {
    async count(client) {
      const local = memory.count(client);
      const own = { ...local };
      if (own.count > quota.limit && !mayBeReset) return own;

      const askedAt = Date.now();
      // Unlike `consume`, this rejects only if Redis fails.
      const shared = await attempt((limiter) => limiter.penalty(client));
      if (!shared || (shared.consumedPoints < own.count && !mayBeReset)) return own;
      local.count = Math.max(mayBeReset ? 0 : local.count, shared.consumedPoints);
      local.resetAt = Math.min(local.resetAt, askedAt + shared.msBeforeNext);
      return { count: shared.consumedPoints, resetAt: local.resetAt };
    },
    reset(client) {
      memory.reset(client);
      return attempt((limiter) => limiter.delete(client));
    },
  };
}
