import { forbidden } from '../resources/common-errors.js';
import type { Repository, Row } from '../resources/storage.js';
import { ServiceError } from '../runtime/service-error.js';
import { logChange, withAccount, type AccountsEnv } from './context.js';
import { RESET, storedTokens } from './stored-tokens.js';

interface Grant extends Row {
  user_id: string;
  role: string;
}

/** In the spec's order. A stored role that the spec no longer has does not count. */
export async function rolesOf(env: AccountsEnv, userId: string): Promise<string[]> {
  const { roles } = env.accountRules;
  if (roles.length === 0) return [];
  const held = await grantsOf(env).findAll({ where: { user_id: userId } });
  return roles.filter((role) => held.some((grant) => grant.role === role));
}

export function grantRole(outer: AccountsEnv, userId: string, role: string): Promise<void> {
  return withAccount(outer, userId, async (env, { id: user_id }) => {
    checkRole(env, role);
    if (env.caller?.id === user_id) throw new ServiceError(forbidden());
    if (await grantsOf(env).findOne({ user_id, role })) return;
    await grantsOf(env).insert({ user_id, role });
    await logChange(env, { user_id, role }, 'role granted');
  });
}

export function revokeRole(outer: AccountsEnv, userId: string, role: string): Promise<void> {
  return withAccount(outer, userId, async (env, { id: user_id }) => {
    checkRole(env, role);
    const grant = await grantsOf(env).findOne({ user_id, role });
    if (!grant) return;
    await grantsOf(env).delete(grant.id);
    await storedTokens(env).deleteAll({ user_id, family: { not: RESET } });
    await logChange(env, { user_id, role }, 'role revoked');
  });
}

function checkRole({ accountRules: { roles } }: AccountsEnv, role: string): void {
  if (roles.includes(role)) return;
  const known = roles.length > 0 ? `has ${roles.join(', ')}` : 'is empty';
  throw new RangeError(`There is no role ${JSON.stringify(role)}: accounts.roles ${known}`);
}

function grantsOf(env: AccountsEnv): Repository<Grant> {
  return env.storage.repository('_account_roles');
}
