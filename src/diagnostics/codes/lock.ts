import type { CodeDefinitions } from './definition.js';

export const lockCodes = {} as const satisfies CodeDefinitions;
