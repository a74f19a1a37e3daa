import type { CodeDefinitions } from './definition.js';

export const statusCodes = {
  'status/no-projects': { severity: 'error', meaning: 'There is no project below the folder.' },
  'status/crashed': {
    severity: 'error',
    meaning: 'stdgen itself failed on one of many projects, and went on to the next.',
  },
} as const satisfies CodeDefinitions;
