// What the rest of this folder shares: the service's rules, its table of accounts and its hooks.
import { notFound } from '../resources/common-errors.js';
import type { CoreEnv } from '../resources/core-env.js';
import { ok, unwrap } from '../resources/result.js';
import type { Repository, Row } from '../resources/storage.js';
import type { LogFields } from '../runtime/logger.js';
import { ServiceError } from '../runtime/service-error.js';
import type { TokenIssuer } from '../runtime/token-issuer.js';
import { spellingsOf } from './email.js';
import type { AccountEvents, AccountHooks, AccountTypes } from './hooks.js';
import type { Throttle } from './throttle.js';

export interface Account extends Row {
  email: string;
  _password_hash: string;
}

export interface AccountRules {
  /** The spec's fields, and those of them that a request may set. */
  fields: readonly string[];
  writable: readonly string[];
  roles: readonly string[];
  minPasswordLength: number;
  /** The user's `AccountHooks`, which are typed by this service's `Env` and accounts. */
  hooks: object;
  /** Unset with `rate_limits: false`. */
  throttle?: Throttle;
}

export interface AccountsEnv extends CoreEnv {
  readonly accessTokens: TokenIssuer;
  readonly accountRules: AccountRules;
}

export function accountsOf(env: CoreEnv): Repository<Account> {
  return env.storage.repository('_accounts');
}

/** Prefers the spelling as typed, in case two older accounts share an address. */
export async function accountWith(env: CoreEnv, email: string): Promise<Account | undefined> {
  const spellings = spellingsOf(email);
  const found = await accountsOf(env).findAll({ where: { email: { in: spellings } } });
  return found.find((account) => account.email === spellings[0]) ?? found[0];
}

export async function existingAccount(env: CoreEnv, id: string, lock = false): Promise<Account> {
  const account = await accountsOf(env).find(id, { lock });
  if (!account) throw new ServiceError(notFound());
  return account;
}

/** For a read ahead of hashing. On SQLite, it would take the one writer for that long. */
export function unlocked(env: AccountsEnv): AccountsEnv {
  return env.storage.hasBegun ? env : env.forCall(env.call);
}

/** A transaction that only a throw undoes. Its value stays out of what idempotency stores. */
export async function atomically<Value>(
  outer: AccountsEnv,
  work: (env: AccountsEnv) => Promise<Value>,
): Promise<Value> {
  let value: Value | undefined;
  await outer.transaction(async (env) => {
    value = await work(env);
    return ok();
  });
  return value as Value;
}

/** The lock keeps a login or a refresh from issuing a token during a concurrent revocation. */
export function withAccount<Value>(
  outer: AccountsEnv,
  id: string,
  work: (env: AccountsEnv, account: Account) => Promise<Value>,
): Promise<Value> {
  return atomically(outer, async (env) => work(env, await existingAccount(env, id, true)));
}

export function hooksOf({ accountRules }: AccountsEnv): AccountHooks<AccountsEnv, AccountTypes> {
  return accountRules.hooks;
}

/** Throws the error that the hook returns. */
export async function runHook<Name extends keyof AccountEvents>(
  env: AccountsEnv,
  name: Name,
  event: AccountEvents[Name],
): Promise<void> {
  const result = await hooksOf(env)[name]?.(env, event as never);
  if (result) unwrap(result);
}

/** Logs a change to an account, and who made it, once it is committed. */
export function logChange(env: CoreEnv, fields: LogFields, message: string): Promise<void> {
  const line = { ...fields, by: env.caller?.id };
  return env.afterCommit(async ({ logger }) => logger.info(line, message));
}

/** The values with these names that are set. A body may hold any others. */
export function pick(values: object, names: readonly string[]): Record<string, unknown> {
  const kept = Object.entries(values).filter(([name]) => names.includes(name));
  return Object.fromEntries(kept.filter(([, value]) => value !== undefined));
}
