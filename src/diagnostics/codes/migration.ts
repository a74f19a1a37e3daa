import type { CodeDefinitions } from './definition.js';

export const migrationCodes = {} as const satisfies CodeDefinitions;
