import { LRUCache } from 'lru-cache';
import type { Recording } from '../../engine/pipeline/recording.js';
import type { SharedRedis } from '../../engine/runtime/redis.js';
import type { CommitWatcher, OperationOutput } from '../../engine/runtime/request-context.js';

/** A key's stored JSON. The response, `answer`, is unset while the first request runs. */
export interface Entry {
  fingerprint?: string;
  answer?: Recording;
  /** What the operation returned, as stored with its write. The response can be made from it. */
  output?: OperationOutput;
}

/** The keys of requests that have written to the service's database. */
export interface DurableKeys {
  find(key: string, requestId?: string): Promise<Entry | undefined>;
  /** Stores `key` with the commits of the request that claimed it. */
  track(
    key: string,
    fingerprint: { value?: string },
    requestId?: string,
  ): CommitWatcher & { readonly isStored: boolean; settle(entry: Entry): Promise<void> };
}

export interface KeyStore {
  /** Claims the key for `entry`, or returns the existing entry. */
  claim(key: string, entry: Entry): Promise<Entry | undefined>;
  /** Without an entry, it frees the key. */
  settle(key: string, entry?: Entry): Promise<unknown> | undefined;
}

/** How long a key stays claimed if its request never ends, as after a crash. */
const CLAIM_MS = 300_000;
const MAX_CHARACTERS = 32 * 1024 * 1024;
const ENTRY_OVERHEAD = 500;

const CLAIM = `
  if redis.call('SET', KEYS[1], ARGV[1], 'NX', 'PX', ARGV[2]) then return false end
  return redis.call('GET', KEYS[1])`;

/** Keys are kept in memory as well, so that each instance still honours its own without Redis. */
export function keyStore(ttlSeconds: number, prefix: string, redis?: SharedRedis): KeyStore {
  const local = new LRUCache<string, Entry>({
    maxSize: MAX_CHARACTERS,
    sizeCalculation: ({ answer }) => (answer?.body?.length ?? 0) + ENTRY_OVERHEAD,
    ttl: ttlSeconds * 1000,
  });
  return {
    async claim(key, entry) {
      if (redis && !local.has(key)) {
        const existing = await redis.attempt((client) =>
          client.eval(CLAIM, 1, prefix + key, JSON.stringify(entry), CLAIM_MS),
        );
        if (typeof existing === 'string') return JSON.parse(existing) as Entry;
      }
      const existing = local.get(key);
      if (!existing) local.set(key, entry, { ttl: CLAIM_MS });
      return existing;
    },
    settle(key, entry) {
      if (entry) local.set(key, entry);
      else local.delete(key);
      return redis?.attempt<unknown>((client) =>
        entry
          ? client.set(prefix + key, JSON.stringify(entry), 'EX', ttlSeconds)
          : client.del(prefix + key),
      );
    },
  };
}
