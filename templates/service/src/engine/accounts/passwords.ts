import { randomUUID } from 'node:crypto';
import { hash, verify } from '@node-rs/argon2';
import { reject } from '../resources/input-checks.js';
import { runHook, type Account, type AccountsEnv } from './context.js';

/** The algorithm is the library's default, argon2id. The costs are OWASP's minimum for it. */
const COSTS = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };
const MAX_LENGTH = 256;
/** Before the hash of a disabled account, so that no build of the service can match it. */
const DISABLED = '!';

const decoyHash = hash(randomUUID(), COSTS);

/** Checks a new password, and returns its hash. */
export async function hashNewPassword(
  env: AccountsEnv,
  password: string,
  user?: Account,
): Promise<string> {
  const { minPasswordLength: least } = env.accountRules;
  const { length } = [...password];
  if (length < least) {
    reject('body', ['password'], `must NOT have fewer than ${least} characters`, 'too_short');
  }
  if (length > MAX_LENGTH) {
    reject('body', ['password'], `must NOT have more than ${MAX_LENGTH} characters`, 'too_long');
  }
  await runHook(env, 'beforeSetPassword', { password, user });
  return hash(normalized(password), COSTS);
}

/** Does the same work for a missing or disabled account, so that timing reveals neither. */
export async function passwordMatches(password: string, account?: Account): Promise<boolean> {
  const stored = account && !isDisabled(account) ? account._password_hash : undefined;
  const matches = await verify(stored ?? (await decoyHash), normalized(password));
  return matches && stored !== undefined;
}

export function isDisabled({ _password_hash }: Account): boolean {
  return _password_hash.startsWith(DISABLED);
}

/** The hash as it is stored for a disabled account, or for an enabled one. */
export function markedHash(stored: string, disabled: boolean): string {
  const plain = stored.startsWith(DISABLED) ? stored.slice(DISABLED.length) : stored;
  return disabled ? DISABLED + plain : plain;
}

/** Keyboards differ in how they compose an accented letter. */
function normalized(password: string): string {
  return password.normalize('NFKC');
}
