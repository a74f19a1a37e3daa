import { outboundWirings } from './outbound.js';
import type { Standard } from './standard.js';

/** Node runs a timer with a longer delay at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

export const timeout: Standard<{ default_ms: number }> = {
  id: 'timeout',
  summary: 'Answers 504 when a request takes too long, and aborts its work.',
  transforms: 'Work → BoundedWork',
  perRoute: true,
  config: { default_ms: { type: 'integer', minimum: 1, maximum: MAX_TIMER_MS, default: 5000 } },
  errors: () => ['service/timeout'],
  wire: ({ config }, context) => {
    const options = { milliseconds: config.default_ms };
    return [
      { slot: 'request', file: 'timeout.ts', factory: 'timeout', options },
      { slot: 'storage', file: 'timeout.ts', factory: 'callTimeout', options },
      ...outboundWirings('timeout', context),
    ];
  },
};
