import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { RECONNECT_MS, REDIS_TIMEOUT_MS, type SharedRedis } from '../../engine/runtime/redis.js';

/** The result of a look-up, tied to the cache's version at that moment. */
export interface Slot {
  value?: string;
  /** Stores the value. If a write has happened since the look-up, it is never read. */
  fill(value: string): void;
}

/** Entries belong to a version. A write ends the version, so no entry has to be visited. */
export interface CacheStore {
  lookUp(key: string): Slot | Promise<Slot>;
  invalidate(): Promise<unknown> | undefined;
}

const MAX_CHARACTERS = 32 * 1024 * 1024;
const ENTRY_OVERHEAD = 200;

export function memoryStore(ttlSeconds: number): CacheStore {
  const entries = new LRUCache<string, { version: number; value: string }>({
    maxSize: MAX_CHARACTERS,
    sizeCalculation: ({ value }) => value.length + ENTRY_OVERHEAD,
    ttl: ttlSeconds * 1000,
  });
  let current = 0;
  return {
    lookUp(key) {
      const version = current;
      const entry = entries.get(key);
      return {
        value: entry?.version === version ? entry.value : undefined,
        fill: (value) => void (version === current && entries.set(key, { version, value })),
      };
    },
    invalidate: () => void (current += 1),
  };
}

/** Long enough for every other instance to reconnect too. */
const PAUSE_MS = 2 * REDIS_TIMEOUT_MS + RECONNECT_MS;
const VERSION_TTL_SECONDS = 86_400;

/** Versions are random, so one that was lost or evicted is never reused. */
const LOOK_UP = `
  redis.call('SET', KEYS[1], ARGV[1], 'NX', 'EX', ${VERSION_TTL_SECONDS})
  if redis.call('EXISTS', KEYS[2]) == 1 then return false end
  return redis.call('MGET', KEYS[1], KEYS[3])`;

/**
 * Nothing is cached while Redis is down. Its entries miss the writes of that time, so each instance
 * ends the version when it reconnects, and pauses the cache until the others have too.
 */
export function redisStore(ttlSeconds: number, redis: SharedRedis, prefix: string): CacheStore {
  const versionKey = `${prefix}version`;
  const pauseKey = `${prefix}paused`;
  let retry: NodeJS.Timeout | undefined;
  const invalidate = async (): Promise<void> => {
    const isDone = (await redis.attempt((client) => client.del(versionKey))) !== undefined;
    clearTimeout(retry);
    // If Redis rejects the command but stays connected, no reconnection would invalidate for it.
    retry = isDone || !redis.isUp ? undefined : setTimeout(invalidate, RECONNECT_MS).unref();
  };
  // Another release of the service may have made the entries that are there.
  void invalidate();
  redis.recoveryListeners.push(() => {
    void redis.attempt((client) => client.set(pauseKey, '', 'PX', PAUSE_MS));
    void invalidate();
  });
  return {
    invalidate,
    async lookUp(key) {
      if (retry) return { fill: () => undefined };
      const found = await redis.attempt((client) =>
        client.eval(LOOK_UP, 3, versionKey, pauseKey, prefix + key, randomUUID()),
      );
      if (!found) return { fill: () => undefined };
      const [version, entry] = found as [string, string | null];
      return {
        value: entry?.startsWith(version) ? entry.slice(version.length) : undefined,
        fill: (value) =>
          void redis.attempt((client) =>
            client.set(prefix + key, version + value, 'EX', ttlSeconds),
          ),
      };
    },
  };
}
