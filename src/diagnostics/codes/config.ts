import type { CodeDefinitions } from './definition.js';

export const configCodes = {
  'auth/unchecked-claims': {
    severity: 'warning',
    meaning: '`auth` accepts public keys, but does not check both the issuer and the audience.',
  },
  'variable/not-allowed': {
    severity: 'error',
    meaning: 'A variable is used where the value must be known at build time.',
  },
  'variable/malformed': {
    severity: 'error',
    meaning: 'A `${` starts neither `${NAME}` nor `${NAME:-default}`.',
  },
  'variable/invalid-default': {
    severity: 'error',
    meaning: "A variable's default is not valid for its key.",
  },
  'variable/unusable': {
    severity: 'warning',
    meaning: 'In a key that accepts any text, a variable or its default is unusable.',
  },
} as const satisfies CodeDefinitions;
