import type { Server } from 'node:http';

export interface Identity {
  id: string;
  scopes: readonly string[];
  /** Further claims for a token. */
  claims?: Record<string, unknown>;
}

/** Stands in for whoever issues the service's tokens or keys. */
export interface Credentials {
  /** The settings under which the service accepts all that has been issued so far. */
  variables(): Record<string, string>;
  /** The headers that name this caller, or with `forged`, that only claim to. */
  headersFor(identity: Identity, forged?: boolean): Record<string, string>;
  /** What the service finds in `caller.claims`. */
  claimsOf(identity: Identity): Record<string, unknown>;
  prepare?(server: Server): void;
}
