import { createHmac, randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { Project, REPO } from '../support/project.js';
import type { RunningService } from '../support/service.js';
import { PASSWORD, User } from '../support/users.js';

export const WEBHOOK_SECRET = 'shared-with-the-provider';

/** examples/billing as a fresh clone has it, in a git repository of its own. */
export class Example {
  readonly #clone = new Project();
  readonly dir = this.#clone.path('examples/billing');
  readonly service = path.join(this.dir, 'service');

  async checkOut(): Promise<void> {
    fs.cpSync(path.join(REPO, 'examples/billing'), this.dir, { recursive: true });
    fs.symlinkSync(path.join(REPO, 'bin'), this.#clone.path('bin'));
    await this.run('git init --quiet && git add . && git clean -dfX');
  }

  read(file: string): string {
    return fs.readFileSync(path.join(this.dir, file), 'utf8');
  }

  /** The commands below a heading of the README. */
  commands(heading: string): string[] {
    const section = this.read('README.md').split(`\n## ${heading}\n`)[1]!.split('\n## ')[0]!;
    return [...section.matchAll(/```sh\n(.*?)\n```/gs)].flatMap(([, block]) => block!.split('\n'));
  }

  /** Throws if the command fails. */
  run(command: string, { cwd = this.dir, env = {} } = {}) {
    return execa(command, { shell: true, cwd, env });
  }
}

export const logIn = (service: RunningService, email: string, password = PASSWORD) =>
  User.anonymous(service).call('POST', '/auth/login', { email, password });

export async function register(service: RunningService, email = `${randomUUID()}@example.com`) {
  const account = { email, password: PASSWORD, name: 'A User' };
  const { id } = await User.anonymous(service).create('/auth/register', account);
  const { data } = await logIn(service, email);
  return Object.assign(new User(service, id, data.access_token), { email });
}

/** A new organisation with its owner and one customer. */
export async function openBooks(service: RunningService) {
  const owner = await register(service);
  const org = `/organisations/${(await owner.create('/organisations', { name: 'Acme' })).id}`;
  const customer = await owner.create(`${org}/customers`, {
    name: 'Ada Lovelace',
    email: 'Ada@example.com',
  });
  let number = 0;
  const body = (fields: object = {}) => ({
    year: 2031,
    number: ++number,
    title: 'Consulting',
    customer_id: customer.id,
    due_on: '2999-01-01',
    lines: [{ description: 'A day', quantity: 1, unit_price: '100' }],
    ...fields,
  });
  const draft = async (fields?: object) => {
    const invoice = await owner.create(`${org}/invoices`, body(fields));
    return { ...invoice, url: `${org}/invoices/${invoice.id}` };
  };
  const issued = async (fields?: object) => {
    const invoice = await draft(fields);
    const { status, text } = await owner.call('POST', `${invoice.url}/issue`);
    if (status !== 200) throw new Error(`Issuing: ${status} ${text}`);
    return invoice;
  };
  const get = async (url: string) => (await owner.call('GET', url)).data;
  return { owner, org, customer, body, draft, issued, get };
}

export function pay(service: RunningService, fields: object, secret = WEBHOOK_SECRET) {
  // Indented, so that only a signature of the bytes as they were sent can match.
  const payment = { id: randomUUID(), amount: '100.00', currency: 'EUR', ...fields };
  const body = JSON.stringify(payment, null, 2);
  const signature = createHmac('sha256', secret).update(body).digest('hex');
  const headers = { 'content-type': 'application/json', 'x-signature': signature };
  return service.call('POST', '/api/v1/webhooks/payments', { body, headers });
}
