import { isRecord } from '../json.js';
import { USER } from '../model/accounts.js';
import type { Operation } from '../model/operation.js';
import type { AccountAction } from '../model/service.js';
import { scopesOf } from '../model/permissions.js';
import type { Pair } from './pair.js';
import type { Fields, Identity, Input } from './protocol.js';

export const CALLERS = 3;

interface Person {
  identity: Identity;
  credentials?: Fields;
  refreshToken?: unknown;
}

/** The people of one sequence. The first has every scope; each registers when first needed. */
export class Callers {
  readonly #people = new Map<number, Person | undefined>();

  constructor(private readonly pair: Pair) {}

  async identity(index: number): Promise<Identity | undefined> {
    return (await this.#person(index))?.identity;
  }

  /** Valid input for an operation of accounts, as the caller would send it. */
  async inputFor(action: AccountAction, index: number, seed: number): Promise<Input | undefined> {
    if (action === 'register') {
      const body = await this.pair.setting.standardized.ask('row', USER, seed);
      return body && { body };
    }
    const person = await this.#person(index);
    if (!person || action === 'me') return person && {};
    if (action === 'login') return { body: person.credentials };
    if (action === 'logout') return { body: {} };
    if (!person.refreshToken) this.note(index, await this.#call('login', person.credentials));
    return person.refreshToken ? { body: { refresh_token: person.refreshToken } } : undefined;
  }

  /** Keeps the refresh token that an answer holds, if it holds one. */
  note(index: number, data: unknown): void {
    const person = this.#people.get(index);
    if (person && isRecord(data)) person.refreshToken = data.refresh_token ?? person.refreshToken;
  }

  async #person(index: number): Promise<Person | undefined> {
    if (!this.#people.has(index)) this.#people.set(index, await this.#join(index));
    return this.#people.get(index);
  }

  async #join(index: number): Promise<Person | undefined> {
    const { service, standardized } = this.pair.setting;
    const scopes = index === 0 ? scopesOf(service.operations) : [];
    if (!service.accounts) {
      return { identity: { id: `00000000-0000-4000-8000-00000000000${index + 1}`, scopes } };
    }
    const body = await standardized.ask('row', USER, 0);
    const account = body && (await this.#call('register', body));
    if (!body || !isRecord(account)) return undefined;
    const credentials = { email: body.email, password: body.password };
    return { identity: { id: String(account.id), scopes }, credentials };
  }

  async #call(action: AccountAction, body: unknown): Promise<unknown> {
    const operation = this.pair.setting.service.operations.find(({ id }) => id === action);
    return (await this.pair.compare(operation as Operation, { body }))?.data;
  }
}
