import type { IncomingMessage } from 'node:http';
import { contextOf } from '../../../src/engine/runtime/request-context.js';
import type { Credentials, Identity } from './credentials.js';

const HEADER = 'x-test-caller';

/** A plain service has no auth middleware, so the test server sets the caller itself. */
export function unchecked(replaced: Credentials): Credentials {
  return {
    ...replaced,
    headersFor: (identity, forged): Record<string, string> =>
      forged ? {} : { [HEADER]: encodeURIComponent(JSON.stringify(identity)) },
    prepare(server) {
      server.prependListener('request', (req: IncomingMessage) => {
        const header = req.headers[HEADER];
        if (typeof header !== 'string') return;
        const identity = JSON.parse(decodeURIComponent(header)) as Identity;
        contextOf(req).caller = { ...identity, claims: replaced.claimsOf(identity) };
      });
    },
  };
}
