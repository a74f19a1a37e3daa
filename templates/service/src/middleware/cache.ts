import type { NextFunction, Response } from 'express';
import type { Middleware } from '../engine/runtime/chain.js';
import type { Platform } from '../engine/runtime/platform.js';
import { keyPrefix, sharedRedis } from '../engine/runtime/redis.js';
import { contextOf, type Cached, type RoutedOperation } from '../engine/runtime/request-context.js';
import { invalidateOnWrites, type Writers } from './cache/invalidation.js';
import { operationKey, routeKey } from './cache/key.js';
import { memoryStore, redisStore, type CacheStore, type Slot } from './cache/store.js';
import { pathOf, type Scope } from '../engine/pipeline/scope.js';
import { record, storableJson, type Recording } from '../engine/pipeline/recording.js';
import { replay } from '../engine/pipeline/replay.js';
import { hasBody, oncePerRequest } from '../engine/pipeline/requests.js';

interface StoreOptions {
  service: string;
  ttlSeconds: number;
}

export interface CacheOptions extends StoreOptions {
  /** A hash of the API, so that builds which share Redis do not take each other's entries. */
  contract: string;
  /** The request headers that an operation reads, by its id. */
  headers: ReadonlyArray<readonly [string, readonly string[]]>;
}

const HEADER = 'X-Cache';

/**
 * Caches reads for each caller. An operation takes its entry once it has checked access; a
 * hand-written route has its whole answer kept.
 */
export function cache(options: CacheOptions, platform: Platform): Middleware {
  const store = storeFor(options, platform);
  const declaredHeaders = new Map(options.headers);
  return oncePerRequest((req, res, next) => {
    if (req.method !== 'GET' || req.headers.range || hasBody(req)) return next();
    if (pathOf(req) === '/health') return next();
    const context = contextOf(req);
    const { operation } = context;
    const use = (slot: Slot): void => {
      if (!operation) return serveRoute(slot, res, next);
      context.cached = remembering(slot, operation, res);
      next();
    };
    // Looking up before anything is read is what lets the slot notice a write in between.
    const key = operation
      ? operationKey(req, declaredHeaders.get(operation.id) ?? [])
      : routeKey(req);
    const slot = store.lookUp(`${options.contract}:${key}`);
    return slot instanceof Promise ? slot.then(use) : use(slot);
  });
}

/** Watches every write, so it has no use for the cache's scope. */
export function cacheInvalidation(
  options: StoreOptions & Writers & { scope?: Scope },
  platform: Platform,
): Middleware {
  return invalidateOnWrites(storeFor(options, platform), options, platform);
}

const storeHolder = (): { store?: CacheStore } => ({});

function storeFor({ service, ttlSeconds }: StoreOptions, platform: Platform): CacheStore {
  const redis = sharedRedis(platform);
  return (platform.shared(storeHolder).store ??= redis
    ? redisStore(ttlSeconds, redis, `${keyPrefix(service, platform)}cache:`)
    : memoryStore(ttlSeconds));
}

function remembering(slot: Slot, operation: RoutedOperation, res: Response): Cached {
  let taken = false;
  return async <Value>(load: () => Promise<Value>) => {
    // The entry is the whole answer; what its logic remembers on the way is something else.
    if (taken) return load();
    taken = true;
    res.setHeader(HEADER, slot.value === undefined ? 'MISS' : 'HIT');
    if (slot.value !== undefined) return JSON.parse(slot.value) as Value;
    const value = await load();
    // What is never sent, such as a writeOnly field, has no place in Redis either.
    const text = storableJson(operation.serialize(value));
    if (text) slot.fill(text);
    return value;
  };
}

function serveRoute(slot: Slot, res: Response, next: NextFunction): void {
  res.setHeader(HEADER, slot.value === undefined ? 'MISS' : 'HIT');
  if (slot.value !== undefined) return replay(res, JSON.parse(slot.value) as Recording);
  const cookies = res.getHeader('Set-Cookie');
  record(res, (recording) => {
    const forbidden = /no-store|no-cache/i.test(String(recording.headers['cache-control']));
    const personal = res.getHeader('Set-Cookie') !== cookies;
    if (recording.status === 200 && recording.body !== undefined && !forbidden && !personal) {
      slot.fill(JSON.stringify(recording));
    }
    return undefined;
  });
  next();
}
