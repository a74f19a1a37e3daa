import { setTimeout as sleep } from 'node:timers/promises';
import {
  circuitBreaker as breakerPolicy,
  CircuitState,
  ConsecutiveBreaker,
  handleWhen,
  isBrokenCircuitError,
} from 'cockatiel';
import { LRUCache } from 'lru-cache';
import { CircuitOpenError, isRejection, isTransient } from '../engine/pipeline/transient-errors.js';
import type { Interceptor, Platform } from '../engine/runtime/platform.js';

export interface CircuitBreakerOptions {
  /** Failures in a row that open a circuit. */
  threshold: number;
  /** How long an outbound circuit stays open before one call may try. */
  openMs: number;
}

type Circuit = <Value>(call: () => Promise<Value>) => Promise<Value>;

const MAX_CIRCUITS = 1000;
/** How long a call waits for the database's health check. */
const CHECK_WAIT_MS = 200;

/** Stops calling what keeps failing. Storage has one circuit, and so has each outbound name. */
export function circuitBreaker(options: CircuitBreakerOptions, platform: Platform): Interceptor {
  const storage = storageCircuit(options.threshold, platform);
  const outbound = new LRUCache<string, Circuit>({
    max: MAX_CIRCUITS,
    memoMethod: (name) => outboundCircuit(name, options, platform),
  });
  return ({ kind, name, signal }, proceed) => {
    // A request that has already timed out must not count as a failure.
    if (signal?.aborted) return Promise.reject(signal.reason);
    return (kind === 'storage' ? storage : outbound.memo(name))(() => proceed());
  };
}

/**
 * Calls fail both when the database is down and when a few rows are locked. So the database's
 * health check decides when this circuit opens and closes.
 */
function storageCircuit(threshold: number, platform: Platform): Circuit {
  let failures = 0;
  let isOpen = false;
  let checking: Promise<void> | undefined;
  const settle = (isHealthy: boolean): void => {
    if (isOpen && isHealthy) platform.logger.info({ circuit: 'storage' }, 'circuit closed');
    if (!isOpen && !isHealthy) platform.logger.warn({ circuit: 'storage' }, 'circuit opened');
    [isOpen, failures, checking] = [!isHealthy, 0, undefined];
  };
  const check = (): Promise<void> => {
    checking ??= Promise.resolve(platform.healthChecks.get('database')?.()).then(
      () => settle(true),
      () => settle(false),
    );
    return Promise.race([checking, sleep(CHECK_WAIT_MS)]);
  };

  return async (call) => {
    if (isOpen) await check();
    if (isOpen) throw new CircuitOpenError(1);
    try {
      const value = await call();
      failures = 0;
      return value;
    } catch (error) {
      // An error in a query does not mean that the database is down.
      failures = isTransient(error) ? failures + 1 : 0;
      if (failures >= threshold) await check();
      throw error;
    }
  };
}

function outboundCircuit(
  name: string,
  { threshold, openMs }: CircuitBreakerOptions,
  platform: Platform,
): Circuit {
  const breaker = new ConsecutiveBreaker(threshold);
  const isFailure = (error: unknown): boolean => !isRejection(error);
  const policy = breakerPolicy(handleWhen(isFailure), { breaker, halfOpenAfter: openMs });
  let trialAt = 0;
  policy.onBreak(() => {
    trialAt = Date.now() + openMs;
    platform.logger.warn({ circuit: name }, 'circuit opened');
  });
  policy.onReset(() => platform.logger.info({ circuit: name }, 'circuit closed'));
  // The library ignores a rejection, but that too shows that the other system is up.
  policy.onFailure(({ handled }) => handled || breaker.success());

  return async (call) => {
    // The library would have this call wait for the trial, which may hang.
    if (policy.state === CircuitState.HalfOpen) throw new CircuitOpenError(1);
    try {
      return await policy.execute(call);
    } catch (error) {
      if (!isBrokenCircuitError(error)) throw error;
      throw new CircuitOpenError(Math.max(Math.ceil((trialAt - Date.now()) / 1000), 1));
    }
  };
}
