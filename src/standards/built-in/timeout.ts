import { error } from '../errors.js';
import type { Standard } from '../standard.js';
import { outboundWirings } from './outbound.js';

/** Node runs a timer with a longer delay at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

export const timeout: Standard<{ default_ms: number }> = {
  id: 'timeout',
  summary: 'Responds with 504 when a request takes too long, and aborts its work.',
  transforms: 'Work → BoundedWork',
  perRoute: true,
  config: { default_ms: { type: 'integer', minimum: 1, maximum: MAX_TIMER_MS, default: 5000 } },
  errors: [
    error('service/timeout', 504, [
      'The request took too long',
      '请求超时',
      'リクエストがタイムアウトしました',
    ]),
  ],
  wire: ({ config }, context) => {
    const options = { milliseconds: config.default_ms };
    return [
      { options },
      { slot: 'storage', factory: 'callTimeout', options },
      ...outboundWirings(context),
    ];
  },
};
