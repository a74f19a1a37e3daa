import { memoryCounter } from '../runtime/counter.js';
import type { Platform } from '../runtime/platform.js';
import { keyPrefix, sharedRedis } from '../runtime/redis.js';
import { sharedCounter } from '../runtime/shared-counter.js';
import type { CounterFactory } from './throttle.js';

/** With `REDIS_URL`, all instances count together. */
export function sharedCounters(service: string, platform: Platform): CounterFactory {
  const redis = sharedRedis(platform);
  const prefix = `${keyPrefix(service, platform)}accounts:`;
  return (quota, name) =>
    redis ? sharedCounter(quota, redis, prefix + name, true) : memoryCounter(quota);
}
