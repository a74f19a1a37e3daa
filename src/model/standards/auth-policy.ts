import type { AuthConfig } from '../../standards/auth.js';
import type { Selectable } from './selection.js';

/** What every service answers itself, without a token. */
export const SYSTEM_PATHS = ['/health', '/openapi.json', '/docs', '/redoc'];

/** What the auth standard means for the API. */
export interface AuthPolicy {
  /** Absent when auth is off. */
  config?: AuthConfig;
  covers(operation: Selectable): boolean;
}
