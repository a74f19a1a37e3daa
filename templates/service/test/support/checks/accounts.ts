import { expect } from 'vitest';
import type { Harness } from '../harness.js';
import type { TestResponse, Fields } from '../http/response.js';
import { expectError, expectKept, expectSuccess, type Call } from './expect.js';

/** Registration and sessions. */
export class AccountChecks {
  constructor(private readonly harness: Harness) {}

  async register(): Promise<void> {
    const body = this.#registration();
    const { status, data, text } = await expectSuccess(this.harness, post('register', body));
    expect(status).toBe(201);
    expectKept(data, body);
    expect(text).not.toContain(body.password);
    const by = { id: String(data.id), scopes: [] };
    expect((await expectSuccess(this.harness, { operation: 'me', input: {}, by })).data).toEqual(
      data,
    );
  }

  async takenAddress(): Promise<void> {
    const first = this.#registration();
    await expectSuccess(this.harness, post('register', first));
    const second = { ...this.#registration(), email: String(first.email).toUpperCase() };
    const named = await expectError(
      this.harness,
      post('register', second),
      409,
      'resource/conflict',
    );
    expect(named).toEqual(['email']);
  }

  async invalid(): Promise<void> {
    const body = { ...this.#registration(), email: 'nobody', password: 'short' };
    const named = await expectError(this.harness, post('register', body), 422, 'validation/failed');
    expect(named).toEqual(expect.arrayContaining(['email', 'password']));
  }

  async wrongPassword(): Promise<void> {
    const { email } = await this.#account();
    const login = post('login', { email, password: 'not the password' });
    await expectError(this.harness, login, 401, 'auth/invalid_credentials');
  }

  async refreshesOnce(): Promise<void> {
    const { email, password } = await this.#account();
    const first = refreshWith(
      await expectSuccess(this.harness, post('login', { email, password })),
    );
    const second = refreshWith(await expectSuccess(this.harness, first));
    expect(second).not.toEqual(first);
    await expectError(this.harness, first, 401, 'auth/invalid_token');
    await expectError(this.harness, second, 401, 'auth/invalid_token');
  }

  async logout(): Promise<void> {
    const { id, email, password } = await this.#account();
    const refresh = refreshWith(
      await expectSuccess(this.harness, post('login', { email, password })),
    );
    await expectError(this.harness, post('logout', {}), 401, 'auth/missing_token');
    await expectSuccess(this.harness, {
      ...post('logout', {}),
      by: { id: String(id), scopes: [] },
    });
    await expectError(this.harness, refresh, 401, 'auth/invalid_token');
  }

  #registration(): Fields {
    return this.harness.factory.inputs.row('User');
  }

  async #account(): Promise<Fields> {
    const body = this.#registration();
    return { ...(await expectSuccess(this.harness, post('register', body))).data, ...body };
  }
}

function post(operation: string, body: Fields): Call {
  return { operation, input: { body } };
}

function refreshWith({ data, cookies }: TestResponse): Call {
  return post('refresh', { refresh_token: data.refresh_token ?? cookies.refresh_token });
}
