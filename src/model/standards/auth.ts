// The only file outside src/standards/ that imports a particular standard. Accounts sign the tokens
// that auth verifies and access rules need the caller that it identifies, so they read its config.
import { auth, type AuthConfig } from '../../standards/built-in/auth.js';
import type { EnabledStandard } from './enabled.js';
import { Selection, type Selectable } from './selection.js';

export { DEFAULT_KEY_HEADER, nonDefault, tokenFormat } from '../../standards/built-in/auth.js';
export type { AuthConfig };

export const AUTH_ID = auth.id;

export interface AuthPolicy {
  /** Absent when auth is off. */
  config?: AuthConfig;
  covers(operation: Selectable): boolean;
}

export function authConfigOf(
  standards: readonly Pick<EnabledStandard, 'standard' | 'config'>[],
): AuthConfig | undefined {
  return standards.find(({ standard }) => standard.id === AUTH_ID)?.config as
    AuthConfig | undefined;
}

export function authPolicy(enabled: readonly EnabledStandard[], prefix: string): AuthPolicy {
  const entry = enabled.find(({ standard }) => standard.id === AUTH_ID);
  const selection = new Selection(entry?.include ?? [], entry?.exclude ?? [], prefix);
  return { config: authConfigOf(enabled), covers: (operation) => selection.covers(operation) };
}
