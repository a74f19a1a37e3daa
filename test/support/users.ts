import { randomUUID } from 'node:crypto';
import { createSigner } from 'fast-jwt';
import type { TestResponse, CallOptions } from './http.js';
import { JWT_SECRET, type RunningService } from './service.js';

export const PASSWORD = 'correct horse battery';

const sign = createSigner({ key: JWT_SECRET, expiresIn: 600_000 });

/** Somebody who calls a service's API, below `/api/v1`. */
export class User {
  constructor(
    public service: RunningService,
    readonly id: string,
    readonly token: string | undefined,
  ) {}

  /** A caller whose token comes from an outside issuer. */
  static issued(service: RunningService, claims: object = {}): User {
    const sub = randomUUID();
    return new User(service, sub, sign({ sub, ...claims }));
  }

  static anonymous(service: RunningService): User {
    return new User(service, '', undefined);
  }

  /** Registers and logs in. `fields` are the account's own; the default suits TaskFlow. */
  static async registered(service: RunningService, fields: object = { full_name: 'A User' }) {
    const credentials = { email: `${randomUUID()}@example.com`, password: PASSWORD };
    const visitor = User.anonymous(service);
    const account = await visitor.create('/auth/register', { ...credentials, ...fields });
    const { data } = await visitor.call('POST', '/auth/login', credentials);
    return new User(service, account.id, data.access_token);
  }

  call(method: string, path: string, json?: unknown, options?: CallOptions): Promise<TestResponse> {
    return this.service.call(method, `/api/v1${path}`, { token: this.token, json, ...options });
  }

  /** The new row. Anything but a 201 fails the test. */
  async create(path: string, json: object): Promise<any> {
    const answer = await this.call('POST', path, json);
    if (answer.status !== 201) throw new Error(`POST ${path}: ${answer.status} ${answer.text}`);
    return answer.data;
  }
}
