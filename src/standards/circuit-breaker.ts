import { outboundWirings } from './outbound.js';
import type { Standard } from './standard.js';

export const circuitBreaker: Standard<{ threshold: number; timeout_ms: number }> = {
  id: 'circuit_breaker',
  summary: 'Answers 503 at once while storage or another system keeps failing.',
  transforms: 'Call → GuardedCall',
  perRoute: true,
  config: {
    threshold: { type: 'integer', minimum: 1, default: 5 },
    timeout_ms: { type: 'integer', minimum: 1, default: 30_000 },
  },
  errors: () => ['service/unavailable'],
  wire: ({ config }, context) => [
    {
      slot: 'storage',
      file: 'circuit-breaker.ts',
      factory: 'circuitBreaker',
      takesPlatform: true,
      options: { threshold: config.threshold, openMs: config.timeout_ms },
    },
    ...outboundWirings('circuit_breaker', context),
  ],
};
