import { requestIdProbes } from '../probes/request-id.js';
import type { Standard } from '../standard.js';

export const requestId: Standard<{ header: string }> = {
  id: 'request_id',
  summary: 'Gives each request an id, and sends it back in a header.',
  transforms: 'Request → IdentifiedRequest',
  always: true,
  scope: 'service',
  config: {
    header: { type: 'string', pattern: '^[A-Za-z][A-Za-z0-9-]*$', default: 'X-Request-ID' },
  },
  fixed: ['header'],
  headers: { response: ({ header }) => [header] },
  provides: ({ header }) => ({ requestIdHeader: header }),
  breaking: { config: { header: 'changed_ignoring_case' } },
  replaces: [{ name: 'request id', pattern: /\(\s*["']x-request-id["']\s*,/i }],
  scriptedProbes: requestIdProbes,
  wire: ({ config }) => [{ options: { ...config }, takesPlatform: true }],
};
