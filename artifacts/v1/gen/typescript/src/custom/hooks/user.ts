import type { UserHooks } from '../../domain/index.js';

/**
 * Runs before and after changes to accounts: beforeCreate, beforeLogin and so on. `claims` adds
 * claims to access tokens, and `sendResetToken` mails the token of a forgotten password.
 */
export const hooks: UserHooks = {};
