// The types that migrations import. Those files are never rewritten, so this path never moves.
export type { Row } from '../engine/resources/storage.js';
export type * from '../engine/sql/migration.js';
