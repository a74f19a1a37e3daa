import assert from 'node:assert/strict';
import type { LabResponse } from '../lab.js';
import type { ScriptedProbe } from '../probe.js';
import { isWrite, type ServiceView } from '../view.js';
import { newAccount } from './accounts.js';
import { hasError, need, same, stub, succeeded } from './assert.js';
import type { Config } from './auth.js';
import { guarded, outcomeOf, signer } from './jwt.js';

const CSRF = 'x-csrf-token';

function attributesOf({ setCookies }: LabResponse, name: string): string[] {
  const line = setCookies.find((each) => each.startsWith(`${name}=`)) ?? '';
  return line
    .split('; ')
    .slice(1)
    .filter((each) => !each.startsWith('Expires'))
    .sort();
}

export function cookieProbes(config: Config, { accounts, prefix }: ServiceView): ScriptedProbe[] {
  const csrf: ScriptedProbe = {
    name: "rejects a write that has a cookie without that cookie's CSRF token",
    async run(lab) {
      const { token, call: read } = await signer(lab, config);
      need(!isWrite(read.operation), 'No read hands out a CSRF token.');
      const { judge } = await guarded(lab, lab.operations.filter(isWrite));
      const proofOf = async (cookie: string): Promise<string> => {
        const response = await lab.send({ ...read, by: undefined, headers: { cookie } }, stub);
        same(response.cookies.csrf_token, response.headers[CSRF], 'The cookie with the CSRF token');
        return response.headers[CSRF] ?? assert.fail('A read hands out no CSRF token');
      };
      const [own, other] = [token(), token({ other: 1 })].map((each) => `access_token=${each}`) as [
        string,
        string,
      ];
      const write = async (headers: Record<string, string>): Promise<string> =>
        outcomeOf(await judge({ cookie: own, ...headers }));
      same(await write({}), 'auth/csrf', 'A write without it');
      same(await write({ [CSRF]: await proofOf(other) }), 'auth/csrf', "A write with another's");
      same(await write({ [CSRF]: await proofOf(own) }), 'accepted', 'A write with it');
      same(
        await write({ cookie: 'access_token=bad' }),
        'auth/invalid_token',
        'A write with a bad cookie',
      );
    },
  };
  if (!['login', 'refresh', 'logout'].every((route) => accounts?.routes.includes(route)))
    return [csrf];

  const alsoBearer = config.transport.includes('bearer');
  const session: ScriptedProbe = {
    name: 'keeps a session in cookies that no script can read',
    async run(lab) {
      const { email, password } = await newAccount(lab);
      const login = succeeded(await lab.post('login', { email, password }), 'login');
      const common = ['HttpOnly', 'SameSite=Lax'];
      same(
        attributesOf(login, 'access_token'),
        [...common, `Max-Age=${config.access_ttl_s}`, 'Path=/'].sort(),
        "The access cookie's attributes",
      );
      same(
        attributesOf(login, 'refresh_token'),
        [...common, 'Max-Age=2592000', `Path=${encodeURI(prefix)}/auth`].sort(),
        "The refresh cookie's attributes",
      );
      same(
        attributesOf(login, 'csrf_token'),
        ['Max-Age=2592000', 'Path=/', 'SameSite=Lax'],
        "The CSRF cookie's attributes",
      );
      same('access_token' in login.data, alsoBearer, 'Whether the body has the tokens');
      same(
        (await lab.post('login', { email, password: 'not the password' })).setCookies,
        [],
        'The cookies after a wrong password',
      );

      const from = (
        { cookies }: LabResponse,
        hasProof = true,
      ): { headers: Record<string, string> } => ({
        headers: {
          cookie: `access_token=${cookies.access_token}; refresh_token=${cookies.refresh_token}`,
          ...(hasProof && { [CSRF]: cookies.csrf_token }),
        },
      });
      hasError(
        await lab.post('refresh', {}, from(login, false)),
        'auth/csrf',
        'A refresh without the CSRF token',
      );
      const refreshed = await lab.post('refresh', {}, from(login));
      same(
        [refreshed.status, refreshed.data],
        [200, { expires_in: config.access_ttl_s }],
        'A refresh by cookie',
      );
      const second = succeeded(await lab.post('login', { email, password }), 'login');
      const logout = await lab.post('logout', {}, from(refreshed));
      same(
        logout.cookies,
        { access_token: '', refresh_token: '', csrf_token: '' },
        'The cookies after logout',
      );
      hasError(
        await lab.post('refresh', {}, from(refreshed)),
        'auth/invalid_token',
        'A refresh after logout',
      );
      const byBody = await lab.post(
        'refresh',
        { refresh_token: second.cookies.refresh_token },
        from(refreshed, false),
      );
      same(
        [byBody.status, byBody.data && 'access_token' in byBody.data],
        [200, alsoBearer],
        'A refresh of another session by body',
      );
    },
  };
  return [csrf, session];
}
