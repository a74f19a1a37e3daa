import type { OrDeferred } from './deferred.js';

/** What OpenAPI, the client, the generated tests, `verify` and other standards must follow. */
export interface Features {
  requestIdHeader?: string;
  /** A request header, other than Authorization and Cookie, that carries a secret. */
  credentialHeader?: string;
  defaultLanguage?: string;
  maxBodyBytes?: OrDeferred<number>;
  /** Successful JSON responses in its scope are wrapped. */
  envelope?: true;
  /** Requests in its scope are checked against their schemas. */
  checkedInput?: true;
}

/** The limit of a service in which no standard provides `maxBodyBytes`. */
export const DEFAULT_MAX_BODY_BYTES = 1024 * 1024;
