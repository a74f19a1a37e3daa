import {
  circuitBreaker as breakerPolicy,
  CircuitState,
  ConsecutiveBreaker,
  handleWhen,
  isBrokenCircuitError,
} from 'cockatiel';
import { LRUCache } from 'lru-cache';
import type { Interceptor, Platform } from '../runtime/platform.js';
import { CircuitOpenError, isRefusal, isTransient } from './common/faults.js';

export interface CircuitBreakerOptions {
  /** Failures in a row that open a circuit. */
  threshold: number;
  /** How long it stays open before one call may try. */
  openMs: number;
}

type Circuit = <Value>(call: () => Promise<Value>) => Promise<Value>;

const MAX_CIRCUITS = 1000;

/** Stops calling what keeps failing. Storage has one circuit, and so has each outbound name. */
export function circuitBreaker(options: CircuitBreakerOptions, platform: Platform): Interceptor {
  // A faulty query says nothing about the database; any unexplained error may about another system.
  const storage = circuit('storage', isTransient, options, platform);
  const outbound = new LRUCache<string, Circuit>({
    max: MAX_CIRCUITS,
    memoMethod: (name) => circuit(name, (error) => !isRefusal(error), options, platform),
  });
  return ({ kind, name, signal }, proceed) => {
    // A request that has already run out of time is no evidence against anyone.
    if (signal?.aborted) return Promise.reject(signal.reason);
    return (kind === 'storage' ? storage : outbound.memo(name))(() => proceed());
  };
}

function circuit(
  name: string,
  isFailure: (error: unknown) => boolean,
  { threshold, openMs }: CircuitBreakerOptions,
  platform: Platform,
): Circuit {
  const breaker = new ConsecutiveBreaker(threshold);
  const policy = breakerPolicy(handleWhen(isFailure), { breaker, halfOpenAfter: openMs });
  let trialAt = 0;
  policy.onBreak(() => {
    trialAt = Date.now() + openMs;
    platform.logger.warn({ circuit: name }, 'circuit opened');
  });
  policy.onReset(() => platform.logger.info({ circuit: name }, 'circuit closed'));
  // The library passes over a refusal, which shows just as well that the other side is there.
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
