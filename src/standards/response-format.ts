import type { Standard } from './standard.js';

export const responseFormat: Standard = {
  id: 'response_format',
  summary: 'Puts every JSON response in one envelope.',
  transforms: 'Body → Envelope',
  always: true,
  config: {},
  wire: () => [
    {
      slot: 'request',
      file: 'response.ts',
      factory: 'responseFormat',
      options: {},
      ownsScope: true,
    },
  ],
};
