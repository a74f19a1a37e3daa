import type { CodeDefinitions } from './definition.js';

export const workspaceCodes = {} as const satisfies CodeDefinitions;
