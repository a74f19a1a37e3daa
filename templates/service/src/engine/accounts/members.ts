import { reject } from '../resources/input-checks.js';
import type { MemberAccounts } from '../resources/resource.js';
import { accountsOf, accountWith, pick } from './context.js';

/** `shown` are the resource's `member_fields`. */
export function memberAccounts(shown: readonly string[] = []): MemberAccounts {
  return {
    async idOf(env, { user_id, email }) {
      if (user_id !== undefined && email !== undefined) {
        reject('body', ['email'], 'must not be sent with user_id', 'not_allowed');
      }
      const account =
        email !== undefined
          ? await accountWith(env, email)
          : await accountsOf(env).find(
              user_id ?? reject('body', ['user_id'], 'is required, or else email', 'required'),
            );
      const field = email === undefined ? 'user_id' : 'email';
      return account?.id ?? reject('body', [field], 'names no User', 'not_found');
    },

    async describe(env, members) {
      if (shown.length === 0 || members.length === 0) return members;
      const ids = members.map(({ user_id }) => user_id);
      const accounts = await accountsOf(env).findAll({ where: { id: { in: ids } } });
      const users = new Map(accounts.map((account) => [account.id, pick(account, shown)]));
      return members.map((member) => ({ ...member, user: users.get(member.user_id) ?? null }));
    },
  };
}
