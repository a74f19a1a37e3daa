import type { ProjectHooks } from '../../domain/resources.js';

/**
 * Runs before and after the operations on this resource: beforeCreate, afterUpdate and so on.
 * Return `err(…)` to refuse the request and undo what it wrote.
 */
export const hooks: ProjectHooks = {};
