import { securityHeadersProbes } from '../probes/security-headers.js';
import type { Standard } from '../standard.js';

export const securityHeaders: Standard = {
  id: 'security_headers',
  summary: 'Sets the security headers that browsers enforce.',
  transforms: 'Response → HardenedResponse',
  config: {},
  replaces: ['helmet'],
  scriptedProbes: securityHeadersProbes,
  wire: () => [{}],
};
