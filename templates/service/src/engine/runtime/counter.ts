import { LRUCache } from 'lru-cache';

export interface Quota {
  limit: number;
  windowSeconds: number;
}

export interface Usage {
  /** Requests in this window, this one included. */
  count: number;
  resetAt: number;
}

export interface Counter<Counted = Usage | Promise<Usage>> {
  count(client: string): Counted;
  /** Starts the client's window anew. */
  reset(client: string): unknown;
}

const MAX_CLIENTS = 50_000;

/** Fixed windows in bounded memory. The returned usage is live: later requests change it. */
export function memoryCounter({ windowSeconds }: Quota): Counter<Usage> {
  const windows = new LRUCache<string, Usage>({ max: MAX_CLIENTS });
  return {
    count(client) {
      const now = Date.now();
      let usage = windows.get(client);
      if (!usage || usage.resetAt <= now) {
        usage = { count: 0, resetAt: now + windowSeconds * 1000 };
        windows.set(client, usage);
      }
      usage.count += 1;
      return usage;
    },
    reset: (client) => windows.delete(client),
  };
}
