import type { CodeDefinitions } from './definition.js';

/** For `verify --url` and `verify --app`. */
export const runningCodes = {
  'verify/unreachable': {
    severity: 'error',
    meaning: "`--url` gives no response, redirects, or is not the service's root.",
  },
  'verify/not-conforming': {
    severity: 'error',
    meaning: 'A running service or app does not respond as one of its standards requires.',
  },
  'verify/bad-har': { severity: 'error', meaning: '`--requests` names no usable HAR file.' },
  'verify/start': {
    severity: 'error',
    meaning: 'The command of `--start` did not serve the copy of the app on `PORT`.',
  },
  'verify/not-compared': {
    severity: 'warning',
    meaning: "An app's responses to a request could not be compared.",
  },
} as const satisfies CodeDefinitions;
