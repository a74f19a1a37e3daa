import { entryOf, isRecord } from '../json.js';
import { USER } from '../model/accounts.js';
import { scopesOf } from '../model/permissions.js';
import type { AccountAction } from '../model/service.js';
import type { Fields, Identity, Input } from './protocol.js';
import type { ServicePair } from './service-pair.js';

export const CALLERS = 3;

interface Caller {
  identity: Identity;
  credentials?: Fields;
  refreshToken?: unknown;
}

/** The callers of one sequence. The first has every scope; each registers when first needed. */
export class Callers {
  readonly #callers = new Map<number, Caller | undefined>();

  constructor(private readonly pair: ServicePair) {}

  async identity(index: number): Promise<Identity | undefined> {
    return (await this.#caller(index))?.identity;
  }

  /** Valid input for an account operation, as the caller would send it. */
  async inputFor(action: AccountAction, index: number, seed: number): Promise<Input | undefined> {
    if (action === 'register') {
      const body = await this.pair.fixture.standardized.call('row', USER, seed);
      return body && { body };
    }
    const caller = await this.#caller(index);
    if (!caller) return undefined;
    // Each password is set to what it is already, so that the caller can still log in.
    const { email, password } = caller.credentials ?? {};
    switch (action) {
      case 'me':
        return {};
      case 'update_me':
        return this.pair.fixture.standardized.call('input', action, {}, seed, true);
      case 'login':
        return { body: { email, password } };
      case 'logout':
        return { body: {} };
      case 'change_password':
        return { body: { current_password: password, password } };
      case 'forgot_password':
        return { body: { email } };
      case 'reset_password': {
        const token = await this.pair.arrange('resetToken', caller.identity.id);
        return token === undefined ? undefined : { body: { token, password } };
      }
      case 'refresh':
        if (!caller.refreshToken)
          this.saveToken(index, await this.#call('login', { email, password }));
        return caller.refreshToken ? { body: { refresh_token: caller.refreshToken } } : undefined;
    }
  }

  /** Saves the refresh token in a response's data, if there is one. */
  saveToken(index: number, data: unknown): void {
    const caller = this.#callers.get(index);
    if (caller && isRecord(data)) caller.refreshToken = data.refresh_token ?? caller.refreshToken;
  }

  async #caller(index: number): Promise<Caller | undefined> {
    if (!this.#callers.has(index)) this.#callers.set(index, await this.#register(index));
    return this.#callers.get(index);
  }

  async #register(index: number): Promise<Caller | undefined> {
    const { service, standardized } = this.pair.fixture;
    const scopes = index === 0 ? scopesOf(service.operations) : [];
    if (!service.accounts) {
      return { identity: { id: `00000000-0000-4000-8000-00000000000${index + 1}`, scopes } };
    }
    const body = await standardized.call('row', USER, 0);
    if (!body) return undefined;
    const id = service.accounts.routes.includes('register')
      ? entryOf(await this.#call('register', body), 'id')
      : await this.pair.arrange('createAccount', body);
    const credentials = { email: body.email, password: body.password };
    return typeof id === 'string' ? { identity: { id, scopes }, credentials } : undefined;
  }

  async #call(action: AccountAction, body: unknown): Promise<unknown> {
    const operation = this.pair.fixture.service.operations.find(
      ({ id, implementation }) => id === action && implementation.kind === 'account',
    );
    return operation && (await this.pair.compare(operation, { body }))?.data;
  }
}
