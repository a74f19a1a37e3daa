import { expect } from 'vitest';
import type { Identity } from '../credentials/credentials.js';
import { routeOf } from '../http/contract.js';
import type { Fields, TestResponse } from '../http/response.js';
import { Checks, expectKept, type Call } from './expect.js';

interface Account {
  email: unknown;
  password: unknown;
  by: Identity;
}

/** Registration, sessions and passwords. */
export class AccountChecks extends Checks {
  async register(): Promise<void> {
    const body = this.#registration();
    const { status, data, text } = await this.expectOk(post('register', body));
    expect(status).toBe(201);
    const { password, ...profile } = body;
    expectKept(data, profile, routeOf('register').body?.schema);
    expect(text).not.toContain(password);
    if (!this.service.subject.accounts?.routes.includes('me')) return;
    const by = { id: String(data.id), scopes: [] };
    expect((await this.expectOk({ operation: 'me', input: {}, by })).data).toEqual(data);
  }

  async takenAddress(): Promise<void> {
    const first = this.#registration();
    await this.expectOk(post('register', first));
    const second = { ...this.#registration(), email: String(first.email).toUpperCase() };
    const named = await this.expectError(post('register', second), 409, 'resource/conflict');
    if (named) expect(named).toEqual(['email']);
  }

  async invalid(): Promise<void> {
    const body = { ...this.#registration(), email: 'nobody', password: '' };
    const named = await this.expectError(post('register', body), 422, 'validation/failed');
    if (named) expect(named).toEqual(expect.arrayContaining(['email', 'password']));
  }

  async wrongPassword(): Promise<void> {
    const { email } = await this.#account();
    const login = post('login', { email, password: 'not the password' });
    await this.expectError(login, 401, 'auth/invalid_credentials');
  }

  async refreshesOnce(): Promise<void> {
    const first = await this.#session(await this.#account());
    const second = refreshWith(await this.expectOk(first));
    expect(second).not.toEqual(first);
    await this.expectError(first, 401, 'auth/invalid_token');
    await this.expectError(second, 401, 'auth/invalid_token');
  }

  async logout(): Promise<void> {
    const account = await this.#account();
    const refresh = await this.#session(account);
    await this.expectError(post('logout', {}), 401, 'auth/missing_token');
    await this.expectOk({ ...post('logout', {}), by: account.by });
    await this.expectError(refresh, 401, 'auth/invalid_token');
  }

  async updatesOwnFields(): Promise<void> {
    const { by } = await this.#account();
    const { email, password, ...fields } = this.#registration();
    const { data } = await this.expectOk({ ...post('update_me', fields), by });
    expectKept(data, { ...fields, id: by.id }, routeOf('update_me').body?.schema);
  }

  async changesPassword(): Promise<void> {
    const { by, password: current_password } = await this.#account();
    const { password } = this.#registration();
    const change = { ...post('change_password', { current_password, password }), by };
    await this.expectOk(change);
    await this.#expectPassword(by, password);
    await this.expectError(change, 401, 'auth/invalid_credentials');
  }

  async hidesWhoForgot(): Promise<void> {
    for (const email of [(await this.#account()).email, this.#registration().email]) {
      const { status, text } = await this.expectOk(post('forgot_password', { email }));
      expect([status, text]).toEqual([204, '']);
    }
  }

  async resetsOnce(): Promise<void> {
    const { by } = await this.#account();
    const { token } = await (await this.service.accounts()).createResetToken(by.id);
    const { password } = this.#registration();
    const reset = post('reset_password', { token, password });
    await this.expectOk(reset);
    await this.#expectPassword(by, password);
    await this.expectError(reset, 401, 'auth/invalid_token');
  }

  #registration(): Fields {
    return this.factory.inputs.row('User');
  }

  async #account(): Promise<Account> {
    const body = this.#registration();
    const { email, password } = body;
    return { email, password, by: { id: await this.factory.register(body), scopes: [] } };
  }

  /** The call that refreshes a new session. */
  async #session({ email, password, by }: Account): Promise<Call> {
    if (this.service.subject.accounts?.routes.includes('login')) {
      return refreshWith(await this.expectOk(post('login', { email, password })));
    }
    const { refresh_token } = await (await this.service.accounts()).issueTokens(by.id);
    return post('refresh', { refresh_token });
  }

  async #expectPassword({ id }: Identity, password: unknown): Promise<void> {
    expect(await (await this.service.accounts()).checkPassword(id, String(password))).toBe(true);
  }
}

function post(operation: string, body: Fields): Call {
  return { operation, input: { body } };
}

function refreshWith({ data, cookies }: TestResponse): Call {
  return post('refresh', { refresh_token: data.refresh_token ?? cookies.refresh_token });
}
