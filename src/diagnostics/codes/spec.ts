import type { CodeDefinitions } from './definition.js';

export const specCodes = {} as const satisfies CodeDefinitions;
