import type { Server } from 'node:http';

export interface Identity {
  id: string;
  scopes: readonly string[];
  /** Further claims for a token. */
  claims?: Record<string, unknown>;
}

/** Replaces whatever issues the service's tokens or keys. */
export interface Credentials {
  /** The settings under which the service accepts all that has been issued so far. */
  variables(): Record<string, string>;
  /** The headers that authenticate this caller. With `forged`, the credentials are invalid. */
  headersFor(identity: Identity, forged?: boolean): Record<string, string>;
  /** What the service finds in `caller.claims`. */
  claimsOf(identity: Identity): Record<string, unknown>;
  prepare?(server: Server): void;
}
