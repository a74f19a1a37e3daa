import { beforeEnd } from '../../engine/pipeline/recording.js';
import { isSafeMethod } from '../../engine/pipeline/requests.js';
import type { Middleware } from '../../engine/runtime/chain.js';
import type { Platform } from '../../engine/runtime/platform.js';
import { contextOf } from '../../engine/runtime/request-context.js';
import type { CacheStore } from './store.js';

export interface Writers {
  /** Custom operations, which may change data without going through the repositories. */
  customWrites: readonly string[];
  /** Tables that no response depends on. */
  ignoredTables: readonly string[];
}

/** Rejections that happen before any handler has run. */
const NOT_REACHED = /^(auth\/(missing|invalid|expired)_token$|auth\/csrf$|route\/|rate_limit\/)/;

/** Invalidates the cache after anything that may have written, before the response is sent. */
export function invalidateOnWrites(
  store: CacheStore,
  { customWrites, ignoredTables }: Writers,
  platform: Platform,
): Middleware {
  platform.commitListeners.push(async (changes) => {
    // A write by the user's own SQL lists no change.
    const ignored =
      changes.length > 0 && changes.every(({ table }) => ignoredTables.includes(table));
    if (!ignored) await store.invalidate();
  });

  const custom = new Set(customWrites);
  if (custom.size > 0) {
    platform.interceptors.operation.push((step, proceed) =>
      custom.has(step.operationId ?? '') ? proceed().finally(() => store.invalidate()) : proceed(),
    );
  }

  return (req, res, next) => {
    if (isSafeMethod(req)) return next();
    beforeEnd(res, () => {
      // Only now is it known whether a hand-written route took the request.
      const { operation, errorCode = '' } = contextOf(req);
      const rejected = NOT_REACHED.test(errorCode) && req.route === undefined;
      return operation || rejected ? undefined : store.invalidate();
    });
    next();
  };
}
