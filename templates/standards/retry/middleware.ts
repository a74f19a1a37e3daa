import { DelegateBackoff, handleWhen, retry as retryPolicy } from 'cockatiel';
import { CircuitOpenError, isTransient, type Interceptor } from 'stdgen/standard';

interface Config {
  /** The first try counts. */
  max_attempts: number;
  backoff: keyof typeof GROWTH;
  base_delay_ms: number;
}

const MAX_DELAY_MS = 30_000;
/** Spreads the retries of requests that failed together. */
const JITTER = 0.25;

/** The multiple of the base delay that precedes the nth retry. */
const GROWTH = {
  constant: () => 1,
  exponential: (retry: number) => 2 ** (retry - 1),
  fibonacci: (retry: number) => Math.round(((1 + Math.sqrt(5)) / 2) ** retry / Math.sqrt(5)),
};

/** Retries a call after a transient error, but only if repeating it is known to be harmless. */
export function aroundCalls({ max_attempts, backoff, base_delay_ms }: Config): Interceptor {
  const policy = retryPolicy(
    handleWhen((error) => isTransient(error) && !(error instanceof CircuitOpenError)),
    {
      // The library counts the retries only.
      maxAttempts: max_attempts - 1,
      backoff: new DelegateBackoff(({ attempt }: { attempt: number }) => {
        const delay = Math.min(base_delay_ms * GROWTH[backoff](attempt), MAX_DELAY_MS);
        return delay * (1 + Math.random() * JITTER);
      }),
    },
  );
  return ({ repeatable, signal }, proceed) => {
    if (!repeatable) return proceed();
    return policy.execute(() => {
      signal?.throwIfAborted();
      return proceed();
    }, signal);
  };
}
