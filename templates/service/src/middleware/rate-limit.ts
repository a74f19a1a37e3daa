import type { NextFunction, Request, Response } from 'express';
import { coversRequest, scoped, type Scope } from '../engine/pipeline/scope.js';
import type { Middleware } from '../engine/runtime/chain.js';
import { clientAddress } from '../engine/runtime/client-address.js';
import { memoryCounter, type Quota, type Usage } from '../engine/runtime/counter.js';
import { networkOf } from '../engine/runtime/network.js';
import type { Platform } from '../engine/runtime/platform.js';
import { headerSetter } from '../engine/runtime/preformatted-headers.js';
import { keyPrefix, sharedRedis } from '../engine/runtime/redis.js';
import { contextOf } from '../engine/runtime/request-context.js';
import { ServiceError } from '../engine/runtime/service-error.js';
import { sharedCounter } from '../engine/runtime/shared-counter.js';

export interface RateLimitRule extends Quota {
  /** Names the rule in headers and in Redis. */
  name: string;
  /** Distinguishes rules that differ only in their operations. */
  tag?: string;
  /** With `user`, a request that has no caller is counted by its address. */
  by: 'ip' | 'user';
  scope: Scope;
}

export interface RateLimitOptions {
  service: string;
  /** @default every request */
  scope?: Scope;
  rules: readonly Omit<RateLimitRule, 'name'>[];
  /** Whether auth runs first. The requests that it rejects are then counted through a hook. */
  insideAuth: boolean;
}

const setRateLimit = headerSetter('RateLimit');
// These three are from earlier drafts of the specification, and are what most clients read.
const setLimit = headerSetter('RateLimit-Limit');
const setRemaining = headerSetter('RateLimit-Remaining');
const setReset = headerSetter('RateLimit-Reset');

/** Counts a request under each rule that covers it. The headers describe the tightest rule. */
export function rateLimit(options: RateLimitOptions, platform: Platform): Middleware {
  const { service, scope, rules, insideAuth } = options;
  const addressOf = clientAddress(platform);
  const redis = sharedRedis(platform);
  const limits = named(rules).map((rule) => ({
    rule,
    covers: coversRequest(rule.scope),
    counter: redis
      ? sharedCounter(rule, redis, `${keyPrefix(service, platform)}limit:${rule.name}`)
      : memoryCounter(rule),
  }));
  const clientOf = (req: Request, { by }: RateLimitRule): string => {
    const { caller } = contextOf(req);
    return by === 'user' && caller ? `user:${caller.id}` : networkOf(addressOf(req));
  };

  const limit = scoped(scope, (req, res, next) => {
    const applying: RateLimitRule[] = [];
    const usages: (Usage | Promise<Usage>)[] = [];
    for (const { rule, covers, counter } of limits) {
      if (!covers(req)) continue;
      applying.push(rule);
      usages.push(counter.count(clientOf(req, rule)));
    }
    if (!redis) return enforce(applying, usages as Usage[], res, next);
    return Promise.all(usages as Promise<Usage>[]).then((settled) =>
      enforce(applying, settled, res, next),
    );
  });
  if (insideAuth) platform.beforeRejection = limit;
  return limit;
}

/** A name follows from the rule, not its position, so two releases count under the same keys. */
function named(rules: RateLimitOptions['rules']): RateLimitRule[] {
  const entries = rules.map((rule) => {
    const { limit, windowSeconds, by, tag } = rule;
    const name = `${limit}-in-${windowSeconds}s-by-${by}${tag ? `-${tag}` : ''}`;
    return [name, { ...rule, name }] as const;
  });
  // A rule that is stated twice would count each request twice under one key.
  return [...new Map(entries).values()];
}

function enforce(rules: RateLimitRule[], usages: Usage[], res: Response, next: NextFunction): void {
  let tightest: { rule: RateLimitRule; left: number; resetAt: number } | undefined;
  for (const [index, rule] of rules.entries()) {
    const { count, resetAt } = usages[index] as Usage;
    const left = Math.max(rule.limit - count, -1);
    if (!tightest || left < tightest.left || (left === tightest.left && resetAt > tightest.resetAt))
      tightest = { rule, left, resetAt };
  }
  if (!tightest) return next();

  const remaining = Math.max(tightest.left, 0);
  const seconds = Math.max(Math.ceil((tightest.resetAt - Date.now()) / 1000), 1);
  setRateLimit(res, `"${tightest.rule.name}";r=${remaining};t=${seconds}`);
  setLimit(res, `${tightest.rule.limit}`);
  setRemaining(res, `${remaining}`);
  setReset(res, `${seconds}`);
  if (tightest.left >= 0) return next();
  next(new ServiceError({ code: 'rate_limit/exceeded', retryAfter: seconds }));
}
