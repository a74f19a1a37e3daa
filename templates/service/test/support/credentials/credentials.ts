import type { Server } from 'node:http';

export interface Identity {
  id: string;
  scopes: readonly string[];
}

/** Stands in for whoever issues the service's tokens or keys. */
export interface Credentials {
  /** The settings under which the service accepts all that has been issued so far. */
  variables(): Record<string, string>;
  /** The headers that name this caller, or with `forged`, that only claim to. */
  headersFor(identity: Identity, forged?: boolean): Record<string, string>;
  prepare?(server: Server): void;
}
