import type { Standard } from '../standard.js';

export const responseFormat: Standard = {
  id: 'response_format',
  summary: 'Puts every JSON response in one envelope.',
  transforms: 'Body → Envelope',
  always: true,
  config: {},
  provides: { envelope: true },
  breaking: { added: true, removed: true },
  example: ['For paths whose JSON must keep its shape:', 'applies_to: { exclude: [/webhooks/*] }'],
  wire: () => [{ file: 'response.ts', options: {}, ownsScope: true }],
};
