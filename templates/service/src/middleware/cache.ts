import type { NextFunction, Response } from 'express';
import { record, storableJson, type Recording } from '../engine/pipeline/recording.js';
import { replay } from '../engine/pipeline/replay.js';
import { hasBody, oncePerRequest } from '../engine/pipeline/requests.js';
import { pathOf, type Scope } from '../engine/pipeline/scope.js';
import type { Middleware } from '../engine/runtime/chain.js';
import type { Platform } from '../engine/runtime/platform.js';
import { keyPrefix, sharedRedis } from '../engine/runtime/redis.js';
import { contextOf, type Cached, type RoutedOperation } from '../engine/runtime/request-context.js';
import { invalidateOnWrites, type Writers } from './cache/invalidation.js';
import { operationKey, routeKey } from './cache/key.js';
import { memoryStore, redisStore, type CacheStore, type Slot } from './cache/store.js';

interface StoreOptions {
  service: string;
  ttlSeconds: number;
}

export interface CacheOptions extends StoreOptions {
  /** A hash of the API, so that different builds that share Redis do not share entries. */
  contract: string;
  /** The request headers that an operation reads, by its id. */
  headers: ReadonlyArray<readonly [string, readonly string[]]>;
}

const HEADER = 'X-Cache';

/**
 * Caches reads per caller. An operation uses its entry only after it has checked access. For a
 * hand-written route, the whole response is cached.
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
      context.cached = readThrough(slot, operation, res);
      next();
    };
    // Look up before the handler reads anything, so that the slot can detect a write in between.
    const key = operation
      ? operationKey(req, declaredHeaders.get(operation.id) ?? [])
      : routeKey(req);
    const slot = store.lookUp(`${options.contract}:${key}`);
    return slot instanceof Promise ? slot.then(use) : use(slot);
  });
}

/** Invalidates the cache on every write, including those outside the cache's scope. */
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

function readThrough(slot: Slot, operation: RoutedOperation, res: Response): Cached {
  let taken = false;
  return async <Value>(load: () => Promise<Value>) => {
    // The entry is for the operation's whole output. Nested calls must not use it.
    if (taken) return load();
    taken = true;
    res.setHeader(HEADER, slot.value === undefined ? 'MISS' : 'HIT');
    if (slot.value !== undefined) return JSON.parse(slot.value) as Value;
    const value = await load();
    // Serialize first, so that a writeOnly field never reaches Redis.
    const text = storableJson(operation.serialize(value));
    if (text && !contextOf(res.req).hasTokens) slot.fill(text);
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
