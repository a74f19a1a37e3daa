import type { CodeDefinitions } from './definition.js';

export const appCodes = {} as const satisfies CodeDefinitions;
