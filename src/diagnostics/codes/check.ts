import type { CodeDefinitions } from './definition.js';

export const checkCodes = {} as const satisfies CodeDefinitions;
