import { metricsProbes } from '../probes/metrics.js';
import type { Standard } from '../standard.js';

export const metrics: Standard<{ path: string }> = {
  id: 'metrics',
  summary: 'Measures requests and errors, and serves the figures to Prometheus.',
  transforms: 'Request → MeasuredRequest',
  config: {
    path: {
      description: 'Where the figures are served, in lower case and without a token.',
      type: 'string',
      pattern: '^(/[a-z0-9_~-][a-z0-9._~-]*)+$',
      default: '/metrics',
    },
  },
  fixed: ['path'],
  publicPaths: ({ path }) => [path],
  breaking: { removed: true, config: { path: 'changed' } },
  replaces: [
    'prom-client',
    {
      name: 'Prometheus middleware',
      pattern: /["'](express-prom-bundle|express-prometheus-middleware|prometheus-api-metrics)["']/,
      serves: '/metrics',
    },
  ],
  files: ['prometheus-alerts.yaml'],
  scriptedProbes: metricsProbes,
  wire: ({ config }) => [{ options: { ...config }, ownsScope: true }],
};
