import { Imported, type Standard } from '../standard.js';

/** Express recognizes an error handler by its four parameters, the first two of which are these. */
const FIRST_TWO = /\(\s*_?e\w*[^(),]*,\s*(?:_\w*|req)[^(),]*/.source;
const FOUR_PARAMETERS = new RegExp(`${FIRST_TWO}(,[^(),]+){2},?\\s*\\)\\s*(=>|[{:])`);

export const errorHandler: Standard<{ default_language: string }> = {
  id: 'error_handler',
  summary: 'Responds to every error with a code and message from the catalogue.',
  transforms: 'Error → ErrorEnvelope',
  always: true,
  scope: 'service',
  scopeHint:
    "For an error body of your own, send it from a hand-written route that response_format's applies_to excludes.",
  config: {
    default_language: {
      type: 'string',
      pattern: '^[A-Za-z]{2,8}(-[A-Za-z0-9]{1,8})*$',
      default: 'en',
    },
  },
  fixed: ['default_language'],
  provides: (config) => ({ defaultLanguage: config.default_language }),
  replaces: [{ name: 'error handler', pattern: FOUR_PARAMETERS }],
  // The catalogue lists each message in the default language first.
  wire: () => [
    {
      slot: 'errors',
      takesPlatform: true,
      options: { catalogue: new Imported('errorCatalogue', 'domain/catalogue.ts') },
    },
  ],
};
