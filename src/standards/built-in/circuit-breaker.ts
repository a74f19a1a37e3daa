import { circuitBreakerProbes } from '../probes/circuit-breaker.js';
import type { Standard } from '../standard.js';
import { outboundWirings } from './outbound.js';

export const circuitBreaker: Standard<{ threshold: number; timeout_ms: number }> = {
  id: 'circuit_breaker',
  summary: 'Responds with 503 at once while storage or another system keeps failing.',
  transforms: 'Call → GuardedCall',
  perRoute: true,
  config: {
    threshold: { type: 'integer', minimum: 1, default: 5 },
    timeout_ms: { type: 'integer', minimum: 1, default: 30_000 },
  },
  errorsFor: () => ['service/unavailable'],
  scriptedProbes: circuitBreakerProbes,
  wire: ({ config }, context) => [
    {
      slot: 'storage',
      takesPlatform: true,
      options: { threshold: config.threshold, openMs: config.timeout_ms },
    },
    ...outboundWirings(context),
  ],
};
