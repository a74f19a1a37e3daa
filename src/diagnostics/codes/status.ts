import type { CodeDefinitions } from './definition.js';

export const statusCodes = {
  'status/no-projects': { severity: 'error', meaning: 'There is no project below the folder.' },
  'status/crashed': {
    severity: 'error',
    meaning: 'stdgen itself failed on one of many projects, and went on to the next.',
  },
  'status/no-baseline': {
    severity: 'warning',
    meaning: '`--contract` compared with the specs, because it could not read the last build.',
  },
} as const satisfies CodeDefinitions;
