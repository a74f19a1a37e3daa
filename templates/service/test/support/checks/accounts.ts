import { expect } from 'vitest';
import { routeOf } from '../http/contract.js';
import type { Fields, TestResponse } from '../http/response.js';
import { Checks, expectKept, type Call } from './expect.js';

/** Registration and sessions. */
export class AccountChecks extends Checks {
  async register(): Promise<void> {
    const body = this.#registration();
    const { status, data, text } = await this.expectOk(post('register', body));
    expect(status).toBe(201);
    const { password, ...profile } = body;
    expectKept(data, profile, routeOf('register').body?.schema);
    expect(text).not.toContain(password);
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
    const body = { ...this.#registration(), email: 'nobody', password: 'short' };
    const named = await this.expectError(post('register', body), 422, 'validation/failed');
    if (named) expect(named).toEqual(expect.arrayContaining(['email', 'password']));
  }

  async wrongPassword(): Promise<void> {
    const { email } = await this.#account();
    const login = post('login', { email, password: 'not the password' });
    await this.expectError(login, 401, 'auth/invalid_credentials');
  }

  async refreshesOnce(): Promise<void> {
    const { email, password } = await this.#account();
    const first = refreshWith(await this.expectOk(post('login', { email, password })));
    const second = refreshWith(await this.expectOk(first));
    expect(second).not.toEqual(first);
    await this.expectError(first, 401, 'auth/invalid_token');
    await this.expectError(second, 401, 'auth/invalid_token');
  }

  async logout(): Promise<void> {
    const { id, email, password } = await this.#account();
    const refresh = refreshWith(await this.expectOk(post('login', { email, password })));
    await this.expectError(post('logout', {}), 401, 'auth/missing_token');
    await this.expectOk({ ...post('logout', {}), by: { id: String(id), scopes: [] } });
    await this.expectError(refresh, 401, 'auth/invalid_token');
  }

  #registration(): Fields {
    return this.factory.inputs.row('User');
  }

  async #account(): Promise<Fields> {
    const body = this.#registration();
    return { ...(await this.expectOk(post('register', body))).data, ...body };
  }
}

function post(operation: string, body: Fields): Call {
  return { operation, input: { body } };
}

function refreshWith({ data, cookies }: TestResponse): Call {
  return post('refresh', { refresh_token: data.refresh_token ?? cookies.refresh_token });
}
