import type { CodeDefinitions } from './definition.js';

export const markerCodes = {
  'marker/unpaired': { severity: 'error', meaning: 'A BEGIN or END marker has no partner.' },
  'marker/crossed': { severity: 'error', meaning: 'Two regions overlap.' },
  'marker/misspelt': { severity: 'error', meaning: 'A comment looks like a misspelt marker.' },
  'marker/duplicated': { severity: 'error', meaning: 'A marker or a region appears twice.' },
  'marker/missing': { severity: 'error', meaning: 'A region that the file needs is missing.' },
  'marker/edited': {
    severity: 'error',
    meaning: 'An import or setup region contains code that stdgen did not write.',
  },
  'marker/emptied': { severity: 'error', meaning: 'An import or setup region is empty.' },
  'marker/commented-out': {
    severity: 'error',
    meaning: 'An import or setup region has been commented out.',
  },
  'marker/outdated': {
    severity: 'error',
    meaning: 'A region no longer fits the code around it.',
  },
  'marker/borrowed-name': {
    severity: 'error',
    meaning: 'Your own code uses a name that the IMPORTS region imports.',
  },
  'source/unwrapped-send': { severity: 'error', meaning: 'A JSON send has no envelope.' },
  'source/route-ahead-of-middleware': {
    severity: 'error',
    meaning: 'A route is registered before the standards are set up.',
  },
  'source/route-without-standards': {
    severity: 'error',
    meaning: 'A route lacks its route standards.',
  },
  'source/replaced-operation': {
    severity: 'warning',
    meaning: 'A hand-written route responds in place of a generated operation.',
  },
  'source/hidden-route': {
    severity: 'warning',
    meaning: 'A hand-written route has a path that the service or a standard serves first.',
  },
  'source/fixed-shape': {
    severity: 'warning',
    meaning: 'The envelope covers a route whose readers expect a fixed shape, such as `/healthz`.',
  },
  'source/private-import': {
    severity: 'warning',
    meaning: 'A file of `src/custom/` imports a module that may change in any release.',
  },
  'source/unused-ignore': {
    severity: 'warning',
    meaning: '`stdgen-ignore` has no effect under `wrap: runtime`.',
  },
  'source/syntax-error': {
    severity: 'error',
    meaning: 'The entry file, or a file with markers, does not parse.',
  },
  'source/unsafe-edit': {
    severity: 'error',
    meaning: 'An edit failed one of the safety checks for markers, so it was not made.',
  },
  'source/no-app': { severity: 'error', meaning: 'No call of express() was found.' },
  'source/several-apps': { severity: 'error', meaning: 'More than one app could be the main one.' },
} as const satisfies CodeDefinitions;
