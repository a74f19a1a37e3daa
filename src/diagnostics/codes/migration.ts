import type { CodeDefinitions } from './definition.js';

export const migrationCodes = {
  'migration/data-loss': {
    severity: 'error',
    meaning: 'A change to the specs would delete or overwrite stored data.',
  },
  'migration/existing-rows': {
    severity: 'error',
    meaning: 'A change to the specs would fail on rows that are already stored.',
  },
  'migration/may-fail': {
    severity: 'warning',
    meaning: 'A new migration succeeds only if the stored rows already comply.',
  },
  'migration/loss-allowed': {
    severity: 'warning',
    meaning: 'A new migration deletes or overwrites data, as --allow-data-loss permitted.',
  },
  'migration/ambiguous-rename': {
    severity: 'error',
    meaning: 'Two fields or resources are renamed from the same one.',
  },
  'migration/edited': {
    severity: 'error',
    meaning: 'A migration was changed after it was written, or belongs to another history.',
  },
  'migration/missing': {
    severity: 'error',
    meaning: 'A migration is missing from the history.',
  },
  'migration/duplicate': {
    severity: 'error',
    meaning: 'Two migrations have the same number, as after merging two branches.',
  },
} as const satisfies CodeDefinitions;
