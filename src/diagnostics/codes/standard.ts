import type { CodeDefinitions } from './definition.js';

export const standardCodes = {
  'standard/invalid': {
    severity: 'error',
    meaning:
      'A standard.yaml or a formatter is not valid, or its code lacks an export that it needs.',
  },
  'standard/syntax': {
    severity: 'error',
    meaning: 'The code of an own standard or a formatter does not parse, or not as CommonJS.',
  },
  'standard/import': {
    severity: 'error',
    meaning: 'An own standard or a formatter imports something that a service would not have.',
  },
  'standard/outside': {
    severity: 'error',
    meaning: 'A path or a link leads out of the folder or package that it must stay in.',
  },
  'standard/no-test': {
    severity: 'warning',
    meaning: 'An own standard can reject requests, and does not say what gets a test past it.',
  },
  'standard/clash': {
    severity: 'error',
    meaning: "An own standard's id, order, error, package or `env` name conflicts with another's.",
  },
} as const satisfies CodeDefinitions;
