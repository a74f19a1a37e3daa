import type { CodeDefinitions } from './definition.js';

export const statusCodes = {} as const satisfies CodeDefinitions;
