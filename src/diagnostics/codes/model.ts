import type { CodeDefinitions } from './definition.js';

export const modelCodes = {} as const satisfies CodeDefinitions;
