import assert from 'node:assert/strict';
import type { AuthConfig } from '../built-in/auth.js';
import type { ScriptedProbe } from '../probe.js';
import type { ServiceView } from '../view.js';
import { accountChangeProbes } from './account-changes.js';
import { accountProbes, unlessHooked } from './accounts.js';
import { apiKeyProbes } from './api-keys.js';
import { hasError, need, summaryOf, type Resolved } from './assert.js';
import { cookieProbes } from './cookies.js';
import { keyProbes } from './keys.js';
import { sessionProbes } from './sessions.js';
import { tokenProbes } from './tokens.js';

export type Config = Resolved<AuthConfig>;

const MAX_PATHS = 200;

export function authProbes(config: Config, service: ServiceView): ScriptedProbe[] {
  const { type, scheme, transport, algorithms } = config;
  const madeUp: Record<string, string> = transport.includes('bearer')
    ? { authorization: `${scheme} made-up-by-a-probe` }
    : { cookie: 'access_token=made-up-by-a-probe' };
  const closed: ScriptedProbe = {
    name: 'rejects a request with no credentials, or with made-up ones',
    async outside({ send, paths, unknownPath }) {
      const all = [...(unknownPath ? [unknownPath] : []), ...paths].slice(0, MAX_PATHS);
      need(all[0], 'No read needs a token.');
      for (const path of all) {
        const response = await send({ path });
        hasError(response, 'auth/missing_token', `GET ${path} with no credentials`);
        assert(
          response.headers['www-authenticate'],
          `${summaryOf(response)} has no WWW-Authenticate`,
        );
      }
      const [path = ''] = all.slice(-1);
      hasError(
        await send({ path, headers: madeUp }),
        'auth/invalid_token',
        `GET ${path} with made-up ones`,
      );
    },
  };
  if (type === 'apikey') return [closed, ...apiKeyProbes(config)];
  const { accounts } = service;
  return [
    closed,
    ...tokenProbes(config),
    ...(algorithms.some((each) => !each.startsWith('HS')) ? keyProbes(config, service) : []),
    ...(transport.includes('cookie') ? cookieProbes(config, service).map(unlessHooked) : []),
    ...(accounts
      ? [
          ...accountProbes(config, accounts),
          ...sessionProbes(accounts),
          ...accountChangeProbes(accounts),
        ].map(unlessHooked)
      : []),
  ];
}
