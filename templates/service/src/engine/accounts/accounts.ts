import { unauthenticated } from '../resources/common-errors.js';
import type { CoreEnv } from '../resources/core-env.js';
import { checkBody } from '../resources/input-checks.js';
import type { Input, Operation, Params } from '../resources/operation.js';
import { err, ok } from '../resources/result.js';
import type { Repository, Row } from '../resources/storage.js';
import { spellingsOf, storedEmail } from './email.js';
import { hashPassword, passwordMatches } from './passwords.js';
import { ACCOUNTS_TABLE, endSessions, rotateSession, startSession } from './sessions.js';
import type { AccountsEnv, Tokens } from './sessions.js';

interface Account extends Row {
  email: string;
  _password_hash: string;
}

interface Credentials {
  email: string;
  password: string;
}

type TokenInput = Input<{ refresh_token?: string }>;

const CREDENTIALS = ['email', 'password'];

/** `writable` names the fields that a new user may set besides their credentials. */
export function register(
  writable: readonly string[],
): Operation<CoreEnv, Account, Input<Credentials & Params>> {
  return async (env, { body }) => {
    checkBody(body, CREDENTIALS);
    const fields = Object.entries(body).filter(([field]) => writable.includes(field));
    const existing = await accountWith(env, body.email);
    // The unique index rejects a taken address, even between concurrent registrations.
    const account = await accountsOf(env).insert({
      ...Object.fromEntries(fields),
      email: existing?.email ?? storedEmail(body.email),
      _password_hash: await hashPassword(body.password),
    });
    return ok(account);
  };
}

export const login: Operation<AccountsEnv, Tokens, Input<Credentials>> = async (env, { body }) => {
  checkBody(body, CREDENTIALS);
  const account = await accountWith(env, body.email);
  const matches = await passwordMatches(body.password, account?._password_hash);
  if (!account || !matches) return err({ code: 'auth/invalid_credentials' });
  return startSession(env, account.id);
};

export const refresh: Operation<AccountsEnv, Tokens, TokenInput> = async (env, { body }) => {
  checkBody(body, [], ['refresh_token']);
  const token = body.refresh_token;
  return token === undefined ? err(unauthenticated()) : rotateSession(env, token);
};

export const logout: Operation<CoreEnv, undefined, TokenInput> = async (env, { body }) => {
  if (!env.caller) return err(unauthenticated());
  checkBody(body, [], ['refresh_token']);
  return endSessions(env, env.caller.id, body.refresh_token);
};

export const me: Operation<CoreEnv, Account> = async (env) => {
  if (!env.caller) return err(unauthenticated());
  const account = await accountsOf(env).find(env.caller.id);
  return account ? ok(account) : err({ code: 'auth/invalid_token' });
};

/** Prefers the spelling as typed, in case two older accounts share an address. */
async function accountWith(env: CoreEnv, email: string): Promise<Account | undefined> {
  const spellings = spellingsOf(email);
  const found = await accountsOf(env).findAll({ where: { email: { in: spellings } } });
  return found.find((account) => account.email === spellings[0]) ?? found[0];
}

function accountsOf(env: CoreEnv): Repository<Account> {
  return env.storage.repository(ACCOUNTS_TABLE);
}
