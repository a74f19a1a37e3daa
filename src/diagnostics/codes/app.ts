import type { CodeDefinitions } from './definition.js';

export const appCodes = {
  'app/bad-entry': { severity: 'error', meaning: '`--entry` names no file that makes an app.' },
  'app/other-entry': {
    severity: 'error',
    meaning: 'Another app of the project is standardized already.',
  },
  'app/not-standardized': { severity: 'error', meaning: 'The app has no standards yet.' },
  'app/still-imported': {
    severity: 'error',
    meaning: 'Your own code imports a file of `standards/` that would be deleted.',
  },
  'app/unused-out': { severity: 'warning', meaning: '`out` has no effect on a hand-written app.' },
  'app/ignore-entry': {
    severity: 'warning',
    meaning: "A linter's config needs an entry for `standards/`, which stdgen cannot add.",
  },
  'app/old-tool': {
    severity: 'warning',
    meaning: "The app's TypeScript or Jest may be too old for a standard's packages.",
  },
  'app/other-framework': {
    severity: 'warning',
    meaning: 'The project also uses a framework that stdgen does not support, such as Fastify.',
  },
  'app/package-version': {
    severity: 'warning',
    meaning: 'The app has another major version of a package that a standard uses.',
  },
} as const satisfies CodeDefinitions;
