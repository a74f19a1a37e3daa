import { Imported, type Standard } from './standard.js';

export const errorHandler: Standard<{ default_language: string }> = {
  id: 'error_handler',
  summary: 'Answers every error with a code and message from the catalogue.',
  transforms: 'Error → ErrorEnvelope',
  always: true,
  config: {
    default_language: {
      type: 'string',
      pattern: '^[A-Za-z]{2,8}(-[A-Za-z0-9]{1,8})*$',
      default: 'en',
    },
  },
  fixed: ['default_language'],
  // The catalogue lists each message in the default language first.
  wire: () => [
    {
      slot: 'errors',
      file: 'error-handler.ts',
      factory: 'errorHandler',
      takesPlatform: true,
      options: { catalogue: new Imported('errorCatalogue', 'domain/catalogue.ts') },
    },
  ],
};
