import type { NoteHooks } from '../../domain/resources.js';

/**
 * Runs before and after the operations on this resource: beforeCreate, afterUpdate and so on.
 * Return `err(…)` to reject the request and roll back its writes.
 */
export const hooks: NoteHooks = {};
