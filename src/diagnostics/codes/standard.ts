import type { CodeDefinitions } from './definition.js';

export const standardCodes = {} as const satisfies CodeDefinitions;
