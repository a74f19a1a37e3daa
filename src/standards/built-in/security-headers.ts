import type { Standard } from '../standard.js';

export const securityHeaders: Standard = {
  id: 'security_headers',
  summary: 'Sets the headers that tell browsers to be strict.',
  transforms: 'Response → HardenedResponse',
  config: {},
  replaces: ['helmet'],
  wire: () => [{}],
};
