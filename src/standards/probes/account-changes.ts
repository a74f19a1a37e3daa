// What a change to an account sets off, and what it must leave alone.
import assert from 'node:assert/strict';
import type { Fields, Hook, Lab } from '../lab.js';
import type { ScriptedProbe } from '../probe.js';
import { given, newAccount, WRONG, type AccountsView } from './accounts.js';
import { eventually, failureOf, hasError, same, succeeded, throwsError } from './assert.js';
import { claimsIn } from './jwt.js';

const EVENTS = ['Create', 'Update', 'SetPassword'].flatMap((each) => [
  `before${each}`,
  `after${each}`,
]);
const FORBIDDEN = { ok: false, error: { code: 'auth/forbidden' } };

/** Runs `work` with these hooks ahead of the user's own. One that returns a value replaces theirs. */
async function withHooks(
  lab: Lab,
  added: Record<string, Hook>,
  work: () => Promise<void>,
): Promise<void> {
  const { accountRules } = await lab.env();
  const own = accountRules.hooks;
  const both = Object.entries(added).map(([name, hook]): [string, Hook] => [
    name,
    (env, event) => hook(env, event) ?? own[name]?.(env, event),
  ]);
  accountRules.hooks = { ...own, ...Object.fromEntries(both) };
  await work().finally(() => (accountRules.hooks = own));
}

/** Runs `interruption` between the first storage call of `work` and its second. */
async function interrupted(
  lab: Lab,
  work: () => Promise<unknown>,
  interruption: () => Promise<unknown>,
): Promise<unknown> {
  let calls = 0;
  (await lab.env()).platform.interceptors.storage.unshift(async (_step, proceed) => {
    if (calls++ === 1) await interruption();
    return proceed();
  });
  return work();
}

export function accountChangeProbes({ routes, roles }: AccountsView): ScriptedProbe[] {
  return [
    {
      name: 'accounts: runs each hook, and stops at one that rejects',
      async run(lab) {
        const seen: string[] = [];
        const recording = [...EVENTS, 'beforeLogin'].map(
          (name) => [name, () => void seen.push(name)] as const,
        );
        const { id, email, password, accounts } = await newAccount(lab);
        await withHooks(
          lab,
          { ...Object.fromEntries(recording), claims: () => ({ probe: 1 }) },
          async () => {
            const { id: second } = await newAccount(lab);
            await given(accounts.update(second, {}));
            await given(accounts.setPassword(second, password));
            same(
              claimsIn((await given(accounts.issueTokens(second))).access_token).probe,
              1,
              "A hook's claim",
            );
          },
        );
        same(
          [...EVENTS, 'beforeLogin'].filter((name) => !seen.includes(name)),
          [],
          'What did not run',
        );
        for (const name of ['beforeLogin', 'claims']) {
          await withHooks(lab, { [name]: () => FORBIDDEN }, () =>
            throwsError(
              accounts.login(email, password),
              'auth/forbidden',
              `A login that ${name} rejects`,
            ),
          );
        }
        await withHooks(lab, { claims: () => ({ ok: false }) }, async () => {
          same(claimsIn(await accounts.accessToken(id)).ok, false, 'A claim named ok');
        });
      },
    },
    {
      name: 'accounts: hands a reset token to the hook, for an enabled account alone',
      async run(lab) {
        const { id, email, password, accounts } = await newAccount(lab);
        const disabled = await newAccount(lab);
        await accounts.disable(disabled.id);
        const sent: Fields[] = [];
        await withHooks(
          lab,
          { sendResetToken: (_env, event) => sent.push(event) && { ok: true } },
          async () => {
            for (const address of [`x${email}`, disabled.email, email])
              await accounts.requestReset(address);
            // Stopping waits for what runs apart from a request.
            await lab.restart();
          },
        );
        same(
          sent.map(({ user }) => (user as Fields).id),
          [id],
          'The accounts that got a token',
        );
        const reset = (await lab.env()).accounts.resetPassword(String(sent[0]?.token), password);
        assert((await failureOf(reset)) !== 'auth/invalid_token', 'The token does not work');
      },
    },
    {
      name: "accounts: leaves other accounts' sessions, resets and roles alone",
      async run(lab) {
        const { id, email, password, accounts } = await newAccount(lab);
        const other = await newAccount(lab);
        const { refresh_token } = await given(accounts.issueTokens(other.id));
        const reset = await accounts.createResetToken(other.id);
        const own = await given(accounts.issueTokens(id));
        const ownReset = await accounts.createResetToken(id);
        const ignored = { _password_hash: 'x', id: other.id, email: undefined };
        same(
          (await given(accounts.update(id, ignored))).email,
          email,
          'The address after other changes',
        );
        for (const role of roles)
          for (const each of [other.id, id]) await accounts.grant(each, role);
        for (const role of roles.slice(1)) await accounts.revoke(id, role);
        same(await accounts.rolesOf(id), roles.slice(0, 1), 'The roles that are left');
        for (const role of roles) await accounts.revoke(id, role);
        assert(
          (await failureOf(accounts.resetPassword(ownReset.token, password))) !==
            'auth/invalid_token',
          'A change of fields or roles ends a reset',
        );

        const session = await given(accounts.issueTokens(id));
        await given(accounts.update(id, { email: lab.registration().email }));
        same(
          await failureOf(accounts.refresh(session.refresh_token)),
          undefined,
          'The error of a session after a new address',
        );
        await failureOf(accounts.refresh(own.refresh_token));
        await failureOf(accounts.refresh(session.refresh_token));
        await accounts.disable(id);
        // This waits for a revocation that runs apart from its request.
        await lab.restart();
        const after = (await lab.env()).accounts;
        same(await after.rolesOf(other.id), roles, "Another's roles");
        same(
          await failureOf(after.refresh(refresh_token)),
          undefined,
          "The error of another's session",
        );
        assert(
          (await failureOf(after.resetPassword(reset.token, password))) !== 'auth/invalid_token',
          "Another's reset has ended",
        );
      },
    },
    {
      name: 'accounts: does not act on a password that was changed while it was checked',
      async run(lab) {
        const { id, email, password, accounts } = await newAccount(lab);
        const change = (): Promise<void> => given(accounts.setPassword(id, password));
        await given(accounts.login(email, password));
        await throwsError(
          interrupted(lab, () => accounts.login(email, password), change),
          WRONG,
          'The login',
        );
        if (!routes.includes('change_password')) return;
        const body = { current_password: password, password };
        const send = async (): Promise<void> =>
          hasError(
            await lab.post('change_password', body, { by: { id, scopes: [] } }),
            WRONG,
            'The change',
          );
        await interrupted(lab, send, change);
      },
    },
    {
      name: 'accounts: logs each change and each failure, without the secret',
      async run(lab) {
        await lab.restart({ LOG_LEVEL: 'info' });
        const { id, email, password, accounts } = await newAccount(lab);
        const logs = async (message: string, work: () => Promise<unknown>): Promise<void> => {
          const start = lab.output().length;
          await failureOf(work());
          const line = await eventually(() =>
            lab
              .output()
              .slice(start)
              .split('\n')
              .find((each) => each.includes(message)),
          );
          assert(line, `The log lacks "${message}"`);
          assert(
            line.includes(id) || message.includes('token rejected'),
            `"${message}" names no account`,
          );
        };
        const { refresh_token } = (await given(accounts.login(email, password))).tokens;
        await given(accounts.refresh(refresh_token));
        await logs('used twice', () => accounts.refresh(refresh_token));
        assert(
          !lab.output().includes('password rejected'),
          'The right password is logged as rejected',
        );
        await logs('password rejected', () => accounts.login(email, `${password}x`));
        await logs('reset token created', () => accounts.createResetToken(id));
        await logs('reset token rejected', () => accounts.resetPassword('made up', password));
        await given(accounts.setPassword(id, password));
        await logs('password changed', () => accounts.setPassword(id, password));
        await given(accounts.update(id, { email: lab.registration().email }));
        await logs('address changed', () => accounts.update(id, { email }));
        for (const role of roles.slice(0, 1)) {
          await accounts.revoke(id, role);
          await logs('role granted', () => accounts.grant(id, role));
          await logs('role revoked', () => accounts.revoke(id, role));
        }
        await logs('account disabled', () => accounts.disable(id));
        await logs('account enabled', () => accounts.enable(id));
        assert(!lab.output().includes(refresh_token), 'The log has a token');
      },
    },
    {
      name: 'accounts: adds a member by address or by id, and only one who has an account',
      async run(lab) {
        const adding = lab.service.operations.filter(
          ({ implementation }) => implementation.action === 'addMember',
        );
        const call = await lab.workingCall(adding);
        const { role } = JSON.parse(call.body ?? '{}') as Fields;
        const { id, email } = await newAccount(lab);
        const add = (who: Fields): ReturnType<Lab['send']> =>
          lab.send({ ...call, body: JSON.stringify({ role, ...who }) });
        const bad = [
          {},
          { email: `x${email}` },
          { user_id: crypto.randomUUID() },
          { email, user_id: id },
        ];
        for (const who of bad) {
          const response = await add(who);
          hasError(response, 'validation/failed', `A member ${JSON.stringify(Object.keys(who))}`);
          const [{ field = Object.keys(who)[0] } = {}] = (response.error?.details ??
            []) as Fields[];
          same(field ?? 'user_id', Object.keys(who)[0] ?? 'user_id', 'The field that is named');
        }
        same(
          succeeded(await add({ email }), call.operation.id).data.user_id,
          id,
          'The member for an address',
        );
        hasError(await add({ email }), 'resource/conflict', 'The same member again');
      },
    },
  ];
}
