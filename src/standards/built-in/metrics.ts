import type { Standard } from '../standard.js';

export const metrics: Standard = {
  id: 'metrics',
  summary: 'Measures requests and errors, and serves the figures at /metrics.',
  transforms: 'Request → MeasuredRequest',
  config: {},
  publicPaths: ['/metrics'],
  breaking: { removed: true },
  replaces: ['prom-client'],
  files: ['prometheus-alerts.yaml'],
  wire: () => [{ options: {}, ownsScope: true }],
};
