import type { Standard } from '../standard.js';
import { outboundWirings } from './outbound.js';

interface RetryConfig {
  max_attempts: number;
  backoff: 'constant' | 'exponential' | 'fibonacci';
  base_delay_ms: number;
}

export const retry: Standard<RetryConfig> = {
  id: 'retry',
  summary: 'Repeats storage and outbound calls after a transient error, where that is harmless.',
  transforms: 'Call → RetriedCall',
  perRoute: true,
  config: {
    max_attempts: { type: 'integer', minimum: 1, maximum: 100, default: 3 },
    backoff: { enum: ['constant', 'exponential', 'fibonacci'], default: 'exponential' },
    base_delay_ms: { type: 'integer', minimum: 0, default: 100 },
  },
  wire: ({ config }, context) => [
    {
      slot: 'storage',
      options: {
        maxAttempts: config.max_attempts,
        backoff: config.backoff,
        baseDelayMs: config.base_delay_ms,
      },
    },
    ...outboundWirings(context),
  ],
};
