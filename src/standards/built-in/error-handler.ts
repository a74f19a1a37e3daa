import type { CodeModule } from '../code-module.js';
import { errorHandlerProbes } from '../probes/error-handler.js';
import { Imported, type Standard } from '../standard.js';
import { changesContract, formatOf, formatProblems, formatWirings } from './error-format.js';

interface Config {
  default_language: string;
  format: string | CodeModule;
}

/** Express recognizes an error handler by its four parameters, the first two of which are these. */
const FIRST_TWO = /\(\s*_?e\w*[^(),]*,\s*(?:_\w*|req)[^(),]*/.source;
const FOUR_PARAMETERS = new RegExp(`${FIRST_TWO}(,[^(),]+){2},?\\s*\\)\\s*(=>|[{:])`);

export const errorHandler: Standard<Config> = {
  id: 'error_handler',
  summary: 'Responds to every error with a code and message from the catalogue.',
  transforms: 'Error → ErrorEnvelope',
  always: true,
  scope: 'service',
  selectsPathsInApps: true,
  scopeHint:
    'Only a hand-written app can leave errors to Express. For an error body of your own, set config.format, or send it from a hand-written route ' +
    "that response_format's applies_to excludes.",
  config: {
    default_language: {
      type: 'string',
      pattern: '^[A-Za-z]{2,8}(-[A-Za-z0-9]{1,8})*$',
      default: 'en',
    },
    format: {
      type: 'string',
      pattern: '^(envelope|problem|.+\\.ts)$',
      default: 'envelope',
      examples: ['envelope', 'problem', './errors.ts'],
    },
  },
  fixed: ['default_language', 'format'],
  modules: { format: { file: 'error-handler/formatter', schemas: ['schema'] } },
  provides: (config) => ({
    defaultLanguage: config.default_language,
    errorFormat: formatOf(config.format),
  }),
  headers: { response: (config) => [formatOf(config.format)?.codeHeader ?? []].flat() },
  breaking: { config: { format: changesContract } },
  check: (config) => formatProblems(formatOf(config.format)),
  keepResponses: [
    "# Errors and unknown routes are left to the app's own handlers, and to Express.",
    'applies_to:',
    '  exclude: [/*]',
  ],
  replaces: [{ name: 'error handler', pattern: FOUR_PARAMETERS }],
  scriptedProbes: errorHandlerProbes,
  // The catalogue lists each message in the default language first.
  wire: ({ config }) => [
    {
      slot: 'errors',
      takesPlatform: true,
      options: { catalogue: new Imported('errorCatalogue', 'domain/catalogue.ts') },
    },
    ...formatWirings(formatOf(config.format)),
  ],
};
