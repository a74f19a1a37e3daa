import type { CodeDefinitions } from './definition.js';

export const lockCodes = {
  'lock/violated': {
    severity: 'error',
    meaning: 'A spec changes a locked standard, and no waiver covers the change.',
  },
  'lock/loosened': {
    severity: 'error',
    meaning: 'A spec unlocks a standard, or makes more of its keys overridable.',
  },
  'lock/duplicate': { severity: 'error', meaning: 'A spec lists a locked standard twice.' },
  'lock/adopted': {
    severity: 'error',
    meaning: 'A file that enforces a locked standard is adopted without a waiver.',
  },
  'lock/ignored-send': {
    severity: 'error',
    meaning: '`stdgen-ignore` takes a send out of a locked response format without a waiver.',
  },
  'lock/no-effect': {
    severity: 'warning',
    meaning: 'A `locked`, `overridable` or `waiver` has no effect.',
  },
  'lock/expired-waiver': { severity: 'error', meaning: "A waiver's date has passed." },
} as const satisfies CodeDefinitions;
