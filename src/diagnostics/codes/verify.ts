import type { CodeDefinitions } from './definition.js';

export const verifyCodes = {
  'verify/install': {
    severity: 'error',
    meaning: "The service's packages could not be installed.",
  },
  'verify/types': { severity: 'error', meaning: 'The service or its tests have type errors.' },
  'verify/tests': { severity: 'error', meaning: "The service's tests failed." },
  'verify/naturality': {
    severity: 'error',
    meaning: 'A request showed that the standards change a response, or were not applied to it.',
  },
  'verify/oracle': {
    severity: 'error',
    meaning: 'A response, or what a write stored, contradicts the specs and the earlier writes.',
  },
  'verify/access': {
    severity: 'error',
    meaning: 'A kind of caller got another outcome than the one in gen/access.md.',
  },
  'verify/standard': {
    severity: 'error',
    meaning: 'A probe showed that a standard fails at its job.',
  },
  'verify/not-reached': {
    severity: 'warning',
    meaning: "No request to an operation succeeded, or a standard's probe was not tried on any.",
  },
  'verify/changed': { severity: 'error', meaning: 'The service changed while it was verified.' },
} as const satisfies CodeDefinitions;
