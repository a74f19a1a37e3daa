import type { Standard } from './standard.js';

export const metrics: Standard = {
  id: 'metrics',
  summary: 'Measures requests and errors, and serves the figures at /metrics.',
  transforms: 'Request → MeasuredRequest',
  config: {},
  publicPaths: ['/metrics'],
  wire: () => [
    { slot: 'request', file: 'metrics.ts', factory: 'metrics', options: {}, ownsScope: true },
  ],
};
