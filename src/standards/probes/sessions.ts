import assert from 'node:assert/strict';
import type { ScriptedProbe } from '../probe.js';
import { given, newAccount, WRONG, type AccountsView } from './accounts.js';
import { failureOf, hasError, same, throwsError } from './assert.js';

const INVALID = 'auth/invalid_token';
const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

export function sessionProbes({ routes }: AccountsView): ScriptedProbe[] {
  return [
    {
      name: 'accounts: ends a session whose refresh token is used twice, or has expired',
      async run(lab) {
        const { id, accounts } = await newAccount(lab);
        const start = async (): Promise<string> =>
          (await given(accounts.issueTokens(id))).refresh_token;
        const [first, other, old] = [await start(), await start(), await start()];
        const second = (await given(accounts.refresh(first))).refresh_token;
        await throwsError(accounts.refresh(first), INVALID, 'A used token');
        await throwsError(accounts.refresh(second), INVALID, 'Its successor');
        await throwsError(accounts.refresh('made up'), INVALID, 'A made-up token');
        lab.clock.advance(29 * DAY);
        same(await failureOf(accounts.refresh(other)), undefined, 'The error of another session');
        lab.clock.advance(2 * DAY);
        await throwsError(accounts.refresh(old), 'auth/expired_token', 'A token of 31 days');
      },
    },
    {
      name: "accounts: ends one session or all on logout, and never another account's",
      async run(lab) {
        const { id, password, accounts } = await newAccount(lab);
        const other = await newAccount(lab);
        const start = async (owner: string): Promise<string> =>
          (await given(accounts.issueTokens(owner))).refresh_token;
        const [one, two, three, others] = [
          await start(id),
          await start(id),
          await start(id),
          await start(other.id),
        ];
        const reset = await accounts.createResetToken(id);
        for (const token of [one, others, 'made up']) await accounts.logout(id, token);
        await throwsError(accounts.refresh(one), INVALID, 'The session that was ended');
        same(await failureOf(accounts.refresh(two)), undefined, 'The error of a second session');
        await accounts.logout(id);
        await throwsError(accounts.refresh(three), INVALID, 'A session after logging out of all');
        same(
          await failureOf(accounts.refresh(others)),
          undefined,
          "The error of another's session",
        );
        assert(
          (await failureOf(accounts.resetPassword(reset.token, password))) !== INVALID,
          'Logout ends a reset',
        );
      },
    },
    {
      name: 'accounts: ends every session and reset with a new password',
      async run(lab) {
        const { id, email, password: old, accounts } = await newAccount(lab);
        const { password } = lab.registration();
        const { refresh_token } = await given(accounts.issueTokens(id));
        const reset = await accounts.createResetToken(id);
        await given(accounts.setPassword(id, password));
        if (old !== password)
          await throwsError(accounts.login(email, old), WRONG, 'The old password');
        same(await accounts.checkPassword(id, password), true, 'The check of the new one');
        await throwsError(accounts.refresh(refresh_token), INVALID, 'An old session');
        await throwsError(accounts.resetPassword(reset.token, old), INVALID, 'An old reset token');
        if (!routes.includes('change_password')) return;
        const body = { current_password: `${password}x`, password: old };
        hasError(
          await lab.post('change_password', body, { by: { id, scopes: [] } }),
          WRONG,
          'A change without the password',
        );
      },
    },
    {
      name: 'accounts: takes a reset token once, for 30 minutes, and for nothing else',
      async run(lab) {
        const { id, password, accounts } = await newAccount(lab);
        const issue = async (): Promise<string> => (await accounts.createResetToken(id)).token;
        const { refresh_token } = await given(accounts.issueTokens(id));
        const old = await issue();
        await throwsError(accounts.refresh(old), INVALID, 'A reset token as a refresh token');
        await throwsError(
          accounts.resetPassword(refresh_token, password),
          INVALID,
          'A refresh token as a reset token',
        );
        lab.clock.advance(2 * MINUTE);
        const fresh = await issue();
        lab.clock.advance(29 * MINUTE);
        await throwsError(accounts.resetPassword(old, password), INVALID, 'A token of 31 minutes');
        const racing = [1, 2].map(() => failureOf(accounts.resetPassword(fresh, password)));
        const failures = await Promise.all(racing);
        if (failures.every((code) => !code || code === INVALID))
          same(failures.sort(), [INVALID, undefined], 'The errors of two uses at once');

        const sent = await issue();
        await given(accounts.update(id, { email: lab.registration().email }));
        await throwsError(
          accounts.resetPassword(sent, password),
          INVALID,
          'A token for the old address',
        );
      },
    },
  ];
}
