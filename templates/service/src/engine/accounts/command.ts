import { existsSync } from 'node:fs';
import type { Variables } from '../runtime/platform.js';
import { messageOf } from '../runtime/start-error.js';
import { Accounts } from './accounts.js';
import type { AccountsEnv } from './context.js';

const USAGE = `npm run account -- show EMAIL         prints the account's id, roles and state
npm run account -- grant EMAIL ROLE   gives it a role, from its next login or refresh
npm run account -- revoke EMAIL ROLE  takes a role away, and ends its sessions
npm run account -- disable EMAIL      ends its sessions, and refuses it new ones
npm run account -- enable EMAIL`;

/** Runs `npm run account`, with the service's settings. */
export async function accountCommand(
  createEnv: (variables: Variables) => Promise<AccountsEnv>,
): Promise<void> {
  const [name = '', email, ...roles] = process.argv.slice(2);
  const command = (['show', 'grant', 'revoke', 'disable', 'enable'] as const).find(
    (each) => each === name,
  );
  const takesRole = command === 'grant' || command === 'revoke';
  if (!command || email === undefined || roles.length !== Number(takesRole)) {
    console.error(USAGE);
    process.exit(2);
  }
  let env: AccountsEnv | undefined;
  try {
    if (existsSync('.env')) process.loadEnvFile('.env');
    env = await createEnv(process.env);
    const accounts = new Accounts(env);
    const user = await accounts.findByEmail(email);
    if (!user) throw new Error(`No account has the address ${email}`);
    if (command !== 'show') await accounts[command](user.id, roles[0] ?? '');
    const state = (await accounts.isDisabled(user.id)) ? 'disabled' : 'enabled';
    const held = (await accounts.rolesOf(user.id)).join(', ') || 'none';
    console.log(`${user.email} (${user.id}) is ${state}. Roles: ${held}.`);
  } catch (error) {
    console.error(`Cannot ${command}: ${messageOf(error)}`);
    process.exitCode = 1;
  }
  await env?.platform.stop();
  // The user's modules may have opened connections as they loaded.
  process.exit();
}
