import type { Variables } from './platform.js';

/** Variables are text, so a `JWT_SECRET` that is not UTF-8 is kept beside them under this key. */
export const BINARY_JWT_SECRET = Symbol('binary JWT_SECRET');

export type SecretVariables = Variables & { readonly [BINARY_JWT_SECRET]?: Buffer };
