import assert from 'node:assert/strict';
import type { Fields, Lab, LabAccounts } from '../lab.js';
import { NotTried, type ScriptedProbe } from '../probe.js';
import type { ServiceView } from '../view.js';
import { failureOf, hasError, need, same, succeeded, throwsError } from './assert.js';
import type { Config } from './auth.js';
import { claimsIn, signer } from './jwt.js';

export type AccountsView = NonNullable<ServiceView['accounts']>;

export const WRONG = 'auth/invalid_credentials';
const LIMITED = 'rate_limit/exceeded';

class Unprepared extends Error {}

/** For a step that a hook of the user's may reject. */
export function given<Value>(work: Promise<Value>): Promise<Value> {
  return work.catch(async (error: unknown) => {
    const failure = await failureOf(Promise.reject(error));
    // A unique field may have too few values.
    const Kind = failure === 'resource/conflict' ? NotTried : Unprepared;
    throw new Kind(`A step that prepares it threw ${failure}`);
  });
}

/** Excuses a failure of `given`, but only if there is a hook that could have caused it. */
export function unlessHooked(probe: ScriptedProbe): ScriptedProbe {
  if (!('run' in probe)) return probe;
  const run = async (lab: Lab): Promise<void> => {
    // `env.accounts` runs the same hooks as the routes do.
    const skipped = lab.service.accounts?.routes.find(lab.skips);
    need(!skipped, `The overrides skip ${skipped}.`);
    await probe.run(lab).catch(async (error: unknown) => {
      if (!(error instanceof Unprepared)) throw error;
      const { sendResetToken, ...hooks } = (await lab.env()).accountRules.hooks;
      throw Object.keys(hooks).length > 0 ? new NotTried(error.message) : error;
    });
  };
  return { ...probe, run };
}

export async function newAccount(
  lab: Lab,
): Promise<{ id: string; email: string; password: string; accounts: LabAccounts }> {
  const { accounts } = await lab.env();
  const body = lab.registration();
  const { id, email } = await given(accounts.create(body));
  return { id, email, password: body.password, accounts };
}

export function accountProbes(config: Config, view: AccountsView): ScriptedProbe[] {
  const { routes, roles, minPasswordLength, hasRateLimits } = view;
  const probes: (ScriptedProbe | false)[] = [
    {
      name: 'accounts: accepts only the right password, under any spelling of the address',
      async run(lab) {
        const { id, email, password, accounts } = await newAccount(lab);
        const other = await newAccount(lab);
        await given(accounts.login(email, password));
        same(
          await failureOf(accounts.login(email.toUpperCase(), password)),
          undefined,
          'The error in capitals',
        );
        await throwsError(accounts.login(email, `${password}x`), WRONG, 'A wrong password');
        await throwsError(accounts.login(`x${email}`, password), WRONG, 'An unknown address');
        same(await accounts.checkPassword(id, password), true, 'The check of the right password');
        same(
          await accounts.checkPassword(other.id, `${password}x`),
          false,
          'The check of a wrong one',
        );
        same(
          await accounts.checkPassword(crypto.randomUUID(), password),
          false,
          'The check for no account',
        );
      },
    },
    {
      name: 'accounts: rejects a bad address, a taken one, and a password of a bad length',
      async run(lab) {
        const { id, email, accounts } = await newAccount(lab);
        const create = (values: Fields): Promise<unknown> =>
          accounts.create({ ...lab.registration(), ...values });
        const invalid = 'validation/failed';
        const { hooks } = (await lab.env()).accountRules;
        const taken = await failureOf(create({ email: email.toUpperCase() }));
        assert(
          taken === 'resource/conflict' || (taken && hooks.beforeCreate),
          'A taken address is no conflict',
        );
        for (const length of [minPasswordLength, 256]) {
          const failure = await failureOf(
            accounts.setPassword(id, 'aB3$'.repeat(64).slice(-length)),
          );
          if (!hooks.beforeSetPassword)
            same(failure, undefined, `The error for a password of ${length}`);
        }
        await throwsError(
          accounts.disable(crypto.randomUUID()),
          'resource/not_found',
          'An unknown id',
        );
        for (const length of [minPasswordLength - 1, 257]) {
          await throwsError(
            accounts.setPassword(id, 'x'.repeat(length)),
            invalid,
            `A password of ${length}`,
          );
        }
        assert(
          await failureOf(create({ email: `${email},x@example.com` })),
          'Two addresses pass for one',
        );
        await given(create({ email: 'Zoë@xn--bcher-kva.example' }));
        for (const spelling of ['zoë@bücher.example', 'ZOE\u0308@BÜCHER.example']) {
          assert(
            await accounts.findByEmail(spelling),
            `${spelling} is not found under an equal spelling`,
          );
        }
      },
    },
    {
      name: 'accounts: refuses a disabled account everything, until it is enabled',
      async run(lab) {
        const { id, email, password, accounts } = await newAccount(lab);
        const { tokens } = await given(accounts.login(email, password));
        const reset = await accounts.createResetToken(id);
        await accounts.disable(id);
        await accounts.disable(id);
        const late = await accounts.createResetToken(id);
        await throwsError(accounts.login(email, password), WRONG, 'Its login');
        await throwsError(accounts.issueTokens(id), WRONG, 'Issuing it tokens');
        await throwsError(
          accounts.resetPassword(late.token, password),
          'auth/invalid_token',
          'Its reset',
        );
        await given(accounts.setPassword(id, password));
        same(await accounts.isDisabled(id), true, 'After a new password, whether it is disabled');
        if (routes.includes('me')) {
          hasError(
            await lab.post('me', {}, { by: { id, scopes: [] } }),
            'auth/invalid_token',
            'Its token at me',
          );
        }
        await accounts.enable(id);
        same(await accounts.checkPassword(id, password), true, 'The check once it is enabled');
        const again = await given(accounts.login(email, password));
        await accounts.enable(id);
        const kept = await accounts.refresh(again.tokens.refresh_token);
        await accounts.disable(id);
        await accounts.enable(id);
        for (const { refresh_token } of [tokens, kept]) {
          await throwsError(
            accounts.refresh(refresh_token),
            'auth/invalid_token',
            'A session from before',
          );
        }
        await throwsError(
          accounts.resetPassword(reset.token, password),
          'auth/invalid_token',
          'A reset from before',
        );
      },
    },
    {
      name: 'accounts: signs tokens that name the account, and that expire as configured',
      async run(lab) {
        const { callerOf } = await signer(lab, config);
        const { id, accounts, email, password } = await newAccount(lab);
        lab.clock.advance(0);
        const token = await given(accounts.accessToken(id));
        same(
          claimsIn(token).exp,
          Math.floor(Date.now() / 1000) + config.access_ttl_s,
          'The expiry',
        );
        const caller = await callerOf(token);
        need(
          typeof caller !== 'string' || caller.includes('_token'),
          'An own standard rejects the token.',
        );
        same(typeof caller === 'string' ? caller : caller.id, id, 'The caller');
        if (routes.includes('me')) {
          const gone = { id: crypto.randomUUID(), scopes: [] };
          hasError(
            await lab.post('me', {}, { by: gone }),
            'auth/invalid_token',
            'A token of no account',
          );
        }
        if (routes.includes('refresh') && config.transport.includes('cookie'))
          hasError(
            await lab.post('refresh', {}),
            'auth/missing_token',
            'A refresh without a token',
          );
        if (!routes.includes('login')) return;
        const { headers } = succeeded(await lab.post('login', { email, password }), 'login');
        same(headers['cache-control'], 'no-store', 'The Cache-Control of a login');
      },
    },
    roles.length > 0 && {
      name: 'accounts: gives a role to one account alone, and never at its own request',
      async run(lab) {
        const [role = ''] = roles;
        const { id, accounts } = await newAccount(lab);
        const other = await newAccount(lab);
        const scopesOf = async (each: string): Promise<unknown[]> =>
          [
            claimsIn(await given(accounts.accessToken(each)))[config.scope_claims[0] ?? ''] ?? [],
          ].flat();
        const own = (await lab.env()).forCall({ caller: { id, scopes: roles } }).accounts;
        await throwsError(own.grant(id, role), 'auth/forbidden', 'A grant to oneself');
        assert(await failureOf(accounts.grant(id, 'no such role')), 'An unknown role is granted');
        assert(await failureOf(accounts.revoke(id, 'no such role')), 'An unknown role is revoked');
        // A hook may give each new account a role.
        for (const held of roles)
          for (const each of [id, other.id]) await accounts.revoke(each, held);
        await accounts.grant(id, role);
        await accounts.grant(id, role);
        same(
          [await accounts.rolesOf(id), await accounts.rolesOf(other.id)],
          [[role], []],
          'The roles of two accounts',
        );
        assert(!(await scopesOf(other.id)).includes(role), "Another account's token has the role");
        if (routes.includes('me'))
          same(
            (await lab.post('me', {}, { by: { id, scopes: [] } })).data.roles,
            [role],
            'The roles at me',
          );

        const [session, others] = [
          await given(accounts.issueTokens(id)),
          await given(accounts.issueTokens(other.id)),
        ];
        for (const each of [id, other.id]) await accounts.revoke(each, role);
        same(await accounts.rolesOf(id), [], 'The roles after a revocation');
        await throwsError(
          accounts.refresh(session.refresh_token),
          'auth/invalid_token',
          'Its old session',
        );
        same(
          await failureOf(accounts.refresh(others.refresh_token)),
          undefined,
          "The error of another's session",
        );
      },
    },
    hasRateLimits && {
      name: 'accounts: limits wrong passwords in a row',
      async run(lab) {
        await lab.restart({ REDIS_URL: '' });
        const { id, email, password, accounts } = await newAccount(lab);
        const other = await newAccount(lab);
        const guess = async (count: number): Promise<void> => {
          for (let sent = 0; sent < count; sent++)
            await throwsError(accounts.login(email, 'wrong'), WRONG, `Guess ${sent + 1}`);
        };
        await guess(1);
        await accounts.checkPassword(id, password);
        await guess(10);
        await throwsError(
          accounts.login(email.toUpperCase(), password),
          LIMITED,
          'The right password after ten',
        );
        same(
          await accounts.checkPassword(other.id, other.password),
          true,
          "The check of another's password",
        );
        await given(accounts.resetPassword((await accounts.createResetToken(id)).token, password));
        same(await accounts.checkPassword(id, password), true, 'The check after a reset');
      },
    },
    hasRateLimits &&
      routes.includes('login') && {
        name: 'accounts: limits wrong passwords for one address from many clients',
        async run(lab) {
          await lab.restart({ TRUST_PROXY: '1' });
          const email = 'nobody@example.com';
          const guess = (client: number): ReturnType<Lab['post']> =>
            lab.post(
              'login',
              { email, password: 'not the password' },
              { headers: { 'x-forwarded-for': `192.0.2.${client}` } },
              { rateLimits: true },
            );
          for (let client = 1; client <= 100; client++) {
            const response = await guess(client);
            need(
              response.headers['ratelimit-remaining'] !== '0',
              'A rule of rate_limit is tighter.',
            );
            hasError(response, WRONG, `Guess ${client}`);
          }
          if (lab.hasRedis) await lab.restart({ TRUST_PROXY: '1' });
          hasError(await guess(101), LIMITED, 'Guess 101');
        },
      },
    hasRateLimits &&
      routes.includes('forgot_password') &&
      routes.includes('reset_password') && {
        name: 'accounts: limits requests for a reset, and attempts at one',
        async run(lab) {
          await lab.restart({ REDIS_URL: '' });
          const { password } = lab.registration();
          const untilLimited = async (
            operation: string,
            body: (count: number) => Fields,
          ): Promise<number> => {
            for (let count = 0; count < 30; count++) {
              const { error, headers } = await lab.post(
                operation,
                body(count),
                {},
                { rateLimits: true },
              );
              if (error?.code !== LIMITED) continue;
              need(headers['ratelimit-remaining'] !== '0', 'A rule of rate_limit is tighter.');
              assert(Number(headers['retry-after']) > 60, 'The limit ends within a minute');
              return count;
            }
            return Infinity;
          };
          same(
            await untilLimited('forgot_password', () => ({ email: 'nobody@example.com' })),
            5,
            'The requests for one address',
          );
          same(
            await untilLimited('forgot_password', (count) => ({
              email: `nobody${count}@example.com`,
            })),
            14,
            'The further requests from one client',
          );
          same(
            await untilLimited('reset_password', () => ({ token: 'wrong', password })),
            20,
            'The attempts from one client',
          );
        },
      },
  ];
  return probes.filter((probe) => probe !== false);
}
