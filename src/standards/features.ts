import type { JsonSchema } from '../json.js';
import type { OrDeferred } from './deferred.js';
import type { Imported } from './standard.js';

/** What OpenAPI, the client, the generated tests, `verify` and other standards must follow. */
export interface Features {
  requestIdHeader?: string;
  /** A request header, other than Authorization and Cookie, that carries a secret. */
  credentialHeader?: string;
  /** A request with credentials has a caller. */
  identifiesCallers?: true;
  defaultLanguage?: string;
  maxBodyBytes?: OrDeferred<number>;
  /** Successful JSON responses in its scope are wrapped. */
  envelope?: true;
  /** How bodies get their envelope. Only with `sends` is the code that sends them edited. */
  wrap?: 'sends' | 'runtime' | 'none';
  /** Unset while errors are sent in the envelope. */
  errorFormat?: ErrorFormat;
  /** Requests in its scope are checked against their schemas. */
  checkedInput?: true;
}

export interface ErrorFormat {
  kind: 'problem' | 'custom';
  /** Describes the body of every error. */
  schema: JsonSchema;
  formatter: Imported;
  mediaType: string;
  /** The response header with the catalogue's code, which a custom body need not contain. */
  codeHeader?: string;
}

/** The limit of a service in which no standard provides `maxBodyBytes`. */
export const DEFAULT_MAX_BODY_BYTES = 1024 * 1024;
