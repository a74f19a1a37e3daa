import type { CodeDefinitions } from './definition.js';

export const specCodes = {
  'spec/missing-file': { severity: 'error', meaning: 'A required spec is missing.' },
  'spec/ambiguous-file': { severity: 'error', meaning: 'Two files provide the same spec.' },
  'spec/unused-file': {
    severity: 'warning',
    meaning: "A file's name is close to that of a spec, and it is not read.",
  },
  'spec/unreadable': { severity: 'error', meaning: 'A spec cannot be opened.' },
  'spec/encoding': { severity: 'error', meaning: 'A spec is not UTF-8 or UTF-16 text.' },
  'spec/limit': {
    severity: 'error',
    meaning: 'A spec exceeds a limit on size, depth, aliases, `extends` or memory.',
  },
  'spec/empty': { severity: 'error', meaning: 'A spec is empty.' },
  'spec/syntax': { severity: 'error', meaning: 'A spec is not valid YAML.' },
  'spec/duplicate-key': { severity: 'error', meaning: 'A mapping has the same key twice.' },
  'spec/unknown-key': { severity: 'error', meaning: 'A key is not known at this position.' },
  'spec/missing-key': { severity: 'error', meaning: 'A required key is absent.' },
  'spec/wrong-type': { severity: 'error', meaning: 'A value is of the wrong type.' },
  'spec/invalid-value': { severity: 'error', meaning: 'A value is not one that its key allows.' },
  'spec/rounded-number': {
    severity: 'warning',
    meaning: 'An integer beyond ±2⁵³ is rounded when it is read.',
  },
  'spec/unknown-standard': { severity: 'error', meaning: 'An enabled entry names no standard.' },
  'spec/extends': {
    severity: 'error',
    meaning: 'What `extends` names cannot be found, or leads back to the same file.',
  },
  'spec/candidate': {
    severity: 'error',
    meaning: 'A candidate contract cannot be found, or it is not clear which spec it replaces.',
  },
  'spec/not-inherited': {
    severity: 'warning',
    meaning: 'The effects.yaml of the shared standards, or a setting in it, is left out.',
  },
  'spec/no-effect': {
    severity: 'warning',
    meaning: 'A key of effects.yaml has no effect at this position.',
  },
} as const satisfies CodeDefinitions;
