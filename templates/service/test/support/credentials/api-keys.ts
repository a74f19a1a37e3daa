import { randomUUID } from 'node:crypto';
import type { Credentials } from './credentials.js';

/** Gives each caller a key of their own. */
export function apiKeys(scheme = 'Bearer'): Credentials {
  // With none listed, the service would generate a key and store it under .data/.
  const entries = [`nobody:${randomUUID()}`];
  const keys = new Map<string, string>();
  return {
    variables: () => ({ API_KEYS: entries.join(',') }),
    claimsOf: () => ({}),
    headersFor({ id, scopes }, forged) {
      const holder = JSON.stringify([id, scopes]);
      const key = keys.get(holder) ?? randomUUID();
      if (!keys.has(holder)) entries.push(`${id}:${key}:${scopes.join(' ')}`);
      keys.set(holder, key);
      // The service takes a key this way too, whichever header it is set to read.
      return { authorization: `${scheme} ${forged ? randomUUID() : key}` };
    },
  };
}
