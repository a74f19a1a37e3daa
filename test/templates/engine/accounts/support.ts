import { randomUUID } from 'node:crypto';
import { expect, vi } from 'vitest';
import { builtProject } from '../../../support/build.js';
import type { RunningService } from '../../../support/service.js';
import { PASSWORD, User } from '../../../support/users.js';

const api = `
accounts:
  roles: [admin, support]
  routes: [register, login, refresh, logout, me, update_me, change_password, forgot_password, reset_password]
  fields:
    name: { type: string, default: Nobody }
    plan: { type: string, default: free, readOnly: true }
    pin: { type: string, optional: true, writeOnly: true }
resources:
  Team:
    roles: [owner, manager, member]
    member_fields: [email, name]
    access: { members: [owner, manager] }
operations:
  secrets: { route: GET /secrets, access: [scope:admin] }
  invite: { route: POST /invite, body: { email: { type: string } } }
  call:
    route: POST /call
    access: public
    body: { method: { type: string }, values: { type: array } }
    output: { value: { optional: true } }
`;

const custom = {
  'operations/secrets.ts': `import { ok, type CustomOperation } from '../../domain/index.js';
export const secrets: CustomOperation<'secrets'> = async () => ok();`,
  'operations/invite.ts': `import { setTimeout as sleep } from 'node:timers/promises';
import { ok, type CustomOperation } from '../../domain/index.js';
export const invite: CustomOperation<'invite'> = async ({ accounts }, { body: { email } }) => {
  await accounts.create({ email, password: 'never told to anyone' });
  await accounts.requestReset(email);
  return ok(await sleep(150, undefined));
};`,
  'operations/call.ts': `import { ok, type CustomOperation } from '../../domain/index.js';
export const call: CustomOperation<'call'> = async ({ accounts }, { body }) =>
  ok({ value: await Reflect.apply(Reflect.get(accounts, body.method), accounts, body.values) });`,
  'hooks/user.ts': `import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { err, forbidden, invalid, ok, type UserHooks } from '../../domain/index.js';

export const hooks: UserHooks = {
  beforeCreate(_env, { values }) {
    values.name = values.name?.trim();
  },
  afterCreate: (_env, { user }) => (user.name === 'Unwanted' ? err(forbidden()) : ok()),
  beforeUpdate: (_env, { values }) => (values.name === 'Unwanted' ? err(forbidden()) : ok()),
  beforeLogin: (_env, { user }) => (user.name === 'Unverified' ? err(forbidden()) : ok()),
  beforeSetPassword: (_env, { password }) =>
    password === 'password123'
      ? err(invalid([{ in: 'body', field: 'password', message: 'is too common' }]))
      : ok(),
  afterSetPassword: (env, { user }) => env.logger.info({ to: user.email }, 'notice'),
  claims: (_env, { user }) =>
    user.name === 'Unpaid' ? err(forbidden()) : { plan: user.plan, scope: 'read', sub: 'other', exp: 4e9 },
  async sendResetToken(env, { user, token }) {
    // A test may hold the mail back, by an address whose name is a file that does not exist yet.
    while (user.name.startsWith('/') && !existsSync(user.name)) await sleep(10);
    env.logger.info({ to: user.email, link: token }, 'mail');
  },
};`,
  'hooks/team.ts': `import { err, forbidden, ok } from '../../domain/index.js';
import type { TeamHooks } from '../../domain/resources.js';

export const hooks: TeamHooks = {
  async beforeRemoveMember(env, { member }) {
    await env.accounts.update(member.user_id, { name: 'Gone' });
  },
  async beforeAddMember(env, { member }) {
    const user = await env.accounts.find(member.user_id);
    return user?.pin === 'intern' && member.role !== 'member' ? err(forbidden()) : ok();
  },
};`,
};

export async function accountsService(standards: (string | object)[] = []): Promise<string> {
  const all = ['logging', 'auth', 'validation', ...standards];
  return (await builtProject({ standards: all, api, custom })).service();
}

let clients = 0;

/** A new account, whose requests come from an address of its own. Needs `TRUST_PROXY=1`. */
export class Person {
  readonly email = `${randomUUID()}@example.com`;
  id = '';
  tokens: any;
  address = `2001:db8:${(++clients).toString(16)}::1`;

  constructor(public service: RunningService) {}

  static async at(service: RunningService, fields: object = {}): Promise<Person> {
    const person = new Person(service);
    const body = { email: person.email, password: PASSWORD, ...fields };
    person.id = (await User.anonymous(service).create('/auth/register', body)).id;
    person.tokens = (await person.login()).data;
    return person;
  }

  send(method: string, path: string, json?: object) {
    const user = new User(this.service, this.id, this.tokens?.access_token);
    return user.call(method, path, json, { headers: { 'x-forwarded-for': this.address } });
  }

  login(password = PASSWORD) {
    return this.send('POST', '/auth/login', { email: this.email, password });
  }

  refresh(refresh_token = this.tokens.refresh_token) {
    return this.send('POST', '/auth/refresh', { refresh_token });
  }

  reset(token: string, password = 'a new password') {
    return this.send('POST', '/auth/reset-password', { token, password });
  }

  mails(): string[] {
    const lines = this.service
      .logLines()
      .filter(({ msg, to }) => msg === 'mail' && to === this.email);
    return lines.map(({ link }) => link);
  }

  /** Asks for a reset, and returns the token of the mail. */
  async forget(): Promise<string> {
    const before = this.mails().length;
    await this.send('POST', '/auth/forgot-password', { email: this.email.toUpperCase() });
    await vi.waitFor(() => expect(this.mails()).toHaveLength(before + 1), 10_000);
    return this.mails().at(-1)!;
  }
}

/** Calls a method of `env.accounts` in a custom operation, with no caller. */
export function callAccounts(service: RunningService, method: string, ...values: unknown[]) {
  return User.anonymous(service).call('POST', '/call', { method, values });
}

export function claimsOf(token: string): any {
  return JSON.parse(Buffer.from(token.split('.')[1]!, 'base64url').toString());
}
