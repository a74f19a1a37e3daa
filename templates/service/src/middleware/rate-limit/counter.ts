import { LRUCache } from 'lru-cache';
import type { RateLimiterRedis } from 'rate-limiter-flexible';
import type { SharedRedis } from '../../engine/runtime/redis.js';

export interface Quota {
  limit: number;
  windowSeconds: number;
}

export interface Usage {
  /** Requests in this window, this one included. */
  count: number;
  resetAt: number;
}

type Counter = (client: string) => Promise<Usage>;

const MAX_CLIENTS = 50_000;

/** Fixed windows in bounded memory. The returned object is live: later requests change it. */
export function memoryCounter({ windowSeconds }: Quota): (client: string) => Usage {
  const windows = new LRUCache<string, Usage>({ max: MAX_CLIENTS });
  return (client) => {
    const now = Date.now();
    let usage = windows.get(client);
    if (!usage || usage.resetAt <= now) {
      usage = { count: 0, resetAt: now + windowSeconds * 1000 };
      windows.set(client, usage);
    }
    usage.count += 1;
    return usage;
  };
}

/** Counts in Redis, and keeps memory in step, so that an outage gives no client a fresh start. */
export function sharedCounter(quota: Quota, redis: SharedRedis, keyPrefix: string): Counter {
  const countLocally = memoryCounter(quota);
  const library = import('rate-limiter-flexible');
  let limiter: RateLimiterRedis | undefined;

  return async (client) => {
    const local = countLocally(client);
    const own = { ...local };
    if (own.count > quota.limit) return own;

    const { RateLimiterRedis } = await library;
    const askedAt = Date.now();
    const shared = await redis.attempt((storeClient) => {
      const options = { storeClient, keyPrefix, points: quota.limit };
      limiter ??= new RateLimiterRedis({ ...options, duration: quota.windowSeconds });
      // Unlike `consume`, this rejects only if Redis fails.
      return limiter.penalty(client);
    });
    if (!shared || shared.consumedPoints < own.count) return own;
    local.count = Math.max(local.count, shared.consumedPoints);
    local.resetAt = Math.min(local.resetAt, askedAt + shared.msBeforeNext);
    return { count: shared.consumedPoints, resetAt: local.resetAt };
  };
}
