import type { CodeDefinitions } from './definition.js';

export const openapiCodes = {} as const satisfies CodeDefinitions;
