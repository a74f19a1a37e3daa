import { randomUUID } from 'node:crypto';
import type { Repository, Row as Stored, Storage } from '../../src/engine/resources/storage.js';
import type { Identity } from './credentials/credentials.js';
import type { Fields, TestResponse } from './http/response.js';
import { Inputs } from './inputs.js';
import type { TestService } from './service.js';
import { CannotArrange, Rejected } from './skip.js';
import type { ResourceFacts } from './subject.js';

export interface Row<Data = Fields> {
  resource: string;
  id: string;
  /** As the service returned it. */
  data: Data;
  /** The body that it was created with. */
  sent: Fields;
  /** Its own id or key and those of the rows above it, as path parameters. */
  params: Record<string, string>;
  parent?: Row;
  /** Who created it. */
  owner: Identity;
}

type Membership = Stored & { row_id: string; user_id: string; role: string };

export type ResourceTypes = Record<string, { input: object; row: object }>;

const ACCOUNT: ResourceFacts = { idParam: 'user_id', operations: {} };

export const OVERRIDES_HINT =
  'If it needs other values or headers, supply them in test/custom/overrides.ts.';

export interface RowOptions {
  /** By default a new one. */
  parent?: Row;
  /** By default the parent's owner, or a new user with every scope. */
  by?: Identity;
}

/** Creates users and rows through the API, together with the rows that they depend on. */
export class Factory<Types extends ResourceTypes = ResourceTypes> {
  inputs: Inputs;

  constructor(protected readonly service: TestService) {
    this.inputs = new Inputs(service.subject);
  }

  /** Forgets which unique values are taken. Call it when the database is replaced. */
  reset(): void {
    this.inputs = new Inputs(this.service.subject);
  }

  /** A new caller, with an account if the service keeps them. */
  async user(scopes: readonly string[] = []): Promise<Identity> {
    if (!this.service.subject.accounts) return { id: randomUUID(), scopes };
    return { id: await this.register(this.inputs.row('User')), scopes };
  }

  /** Returns the id of a new account. */
  async register(body: Fields): Promise<string> {
    if (!this.service.subject.accounts?.routes.includes('register')) {
      return (await (await this.service.accounts()).create(body as never)).id;
    }
    this.inputs.assertAllowed('register');
    return String(this.dataOf('register', await this.service.call('register', { body })).id);
  }

  /** A new row. `values` replace generated ones. */
  async create<Name extends keyof Types & string>(
    name: Name,
    values: Partial<Types[Name]['input']> = {},
    options: RowOptions = {},
  ): Promise<Row<Fields & Types[Name]['row']>> {
    return (await this.#create(name, values, options, [])) as Row<Fields & Types[Name]['row']>;
  }

  /** A valid body for a row, with the rows that it needs already created. */
  async draft<Name extends keyof Types & string>(
    name: Name,
    values: Partial<Types[Name]['input']> = {},
    options: RowOptions = {},
  ): Promise<{ body: Fields; params: Fields; parent?: Row; by: Identity }> {
    return this.#draft(name, values, options, []);
  }

  /** Gives the user a role in the nearest row that has that role, directly in the database. */
  async grant(user: Identity, row: Row | undefined, role: string): Promise<void> {
    const holder = rowAndAncestors(row).find((each) =>
      this.facts(each.resource).members?.roles.includes(role),
    );
    if (!holder) throw new Error(`No row here has the role ${role}`);
    const members = await this.#membersOf(holder);
    const member = { row_id: holder.id, user_id: user.id };
    const existing = await members.findOne(member);
    await (existing ? members.update(existing.id, { role }) : members.insert({ ...member, role }));
  }

  /** Takes away the user's role in this very row, if they have one. */
  async revoke(user: Identity, row: Row): Promise<void> {
    const members = await this.#membersOf(row);
    const existing = await members.findOne({ row_id: row.id, user_id: user.id });
    if (existing) await members.delete(existing.id);
  }

  /** Deletes a row as if its owner had. No rule applies, and no hook runs. */
  async remove({ resource, id, owner }: Row): Promise<void> {
    const storage = await this.#storageFor(owner);
    await storage.repository(this.facts(resource).table ?? '').delete(id);
  }

  /** Gives the user whatever role an operation needs in `row` or above it. */
  async authorize(
    user: Identity,
    operation: string | undefined,
    row: Row | undefined,
  ): Promise<void> {
    const role = this.service.subject.roleFor?.[operation ?? ''];
    if (typeof role === 'string') await this.grant(user, row, role);
  }

  /** Returns the data of a successful response. Any other fails or skips the test. */
  dataOf<Data>(operation: string, response: TestResponse<Data>): Data {
    if (response.status < 400) return response.data;
    this.skipIfUnfit(operation, response);
    const message = `${operation} returned ${response.status} ${response.error?.code}.`;
    if (response.status >= 500) throw new Error(`${message} ${response.text}`);
    throw new Rejected(`${message} ${OVERRIDES_HINT}`);
  }

  /** Skips the test if the response shows that no generated body could have succeeded. */
  skipIfUnfit(operation: string, response: TestResponse<unknown>): void {
    if (response.status === 413)
      throw new CannotArrange(`A generated body is too large for ${operation}.`);
    if (response.error?.code === 'resource/conflict' && this.inputs.hasRepeated)
      throw new CannotArrange(`A unique field of ${operation} has too few values.`);
    const { key } =
      Object.values(this.service.subject.resources).find(({ operations }) =>
        Object.values(operations).includes(operation),
      ) ?? {};
    if (key?.readOnly && response.error?.details.some(({ field }) => field === key.field))
      throw new CannotArrange(`No hook sets ${key.field}, which ${operation} needs as the key.`);
  }

  facts(name: string): ResourceFacts {
    const { resources, accounts } = this.service.subject;
    const facts = resources[name] ?? (accounts && name === 'User' ? ACCOUNT : undefined);
    if (!facts) throw new Error(`There is no resource named ${name}`);
    return facts;
  }

  /** A user's account, as the parent of their rows. */
  account(owner: Identity): Row {
    const { id } = owner;
    return { resource: 'User', id, data: { id }, sent: {}, params: { user_id: id }, owner };
  }

  /** The path parameters that name a row of this resource with these values. */
  paramsOf(name: string, data: Fields): Record<string, string> {
    const { idParam, key } = this.facts(name);
    if (!key) return { [idParam]: String(data.id) };
    return Object.fromEntries(key.params.map((param) => [param, String(data[key.field])]));
  }

  /** The row that the service returned as `data`, when `by` sent it `body`. */
  rowOf(
    name: string,
    data: Fields,
    { body, parent, by }: { body: Fields; parent?: Row; by: Identity },
  ): Row {
    const params = { ...parent?.params, ...this.paramsOf(name, data) };
    return { resource: name, id: String(data.id), data, sent: body, params, parent, owner: by };
  }

  async #create(
    name: string,
    values: Fields,
    options: RowOptions,
    pending: string[],
  ): Promise<Row> {
    const facts = this.facts(name);
    if (facts === ACCOUNT) return this.account(options.by ?? (await this.user()));
    const { create } = facts.operations;
    const isOpen = create !== undefined && !this.service.subject.closed?.includes(create);
    if (isOpen) this.inputs.assertAllowed(create);
    const { body, params, parent, by } = await this.#draft(name, values, options, pending);
    const data = isOpen
      ? this.dataOf(create, await this.service.call(create, { params, body }, by))
      : await this.#insert(name, body, by, parent);
    return this.rowOf(name, data, { body, parent, by });
  }

  /** Stores a row that no request may create, as if `by` had. No hook runs. */
  async #insert(name: string, body: Fields, by: Identity, parent?: Row): Promise<Fields> {
    const { table = '', members } = this.facts(name);
    const storage = await this.#storageFor(by);
    const above = parent && { [this.facts(parent.resource).idParam]: parent.id };
    const row = await storage
      .repository<Stored & Fields>(table)
      .insert({ ...body, ...above, _creator: by.id });
    if (members) {
      const member = { row_id: row.id, user_id: by.id, role: members.roles[0] ?? '' };
      await storage.repository<Membership>(members.table).insert(member);
    }
    return row;
  }

  async #storageFor(user: Identity): Promise<Storage> {
    const claims = { ...this.service.subject.claims, ...user.claims };
    return (await this.service.env()).forCall({ caller: { ...user, claims } }).storage;
  }

  async #membersOf({ resource }: Row): Promise<Repository<Membership>> {
    const { storage } = await this.service.env();
    const { table = '' } = this.facts(resource).members ?? {};
    return storage.repository<Membership>(table, { acrossTenants: true });
  }

  async #draft(
    name: string,
    values: Fields,
    options: RowOptions,
    pending: string[],
  ): ReturnType<Factory['draft']> {
    if (pending.includes(name)) {
      throw new CannotArrange(`A ${name} cannot be created: its required references form a cycle.`);
    }
    const { parent: parentName, references = {} } = this.facts(name);
    const chain = [...pending, name];
    const by =
      options.by ?? options.parent?.owner ?? (await this.user(this.service.subject.scopes));
    const parent =
      options.parent ??
      (parentName ? await this.#create(parentName, {}, { by }, chain) : undefined);
    const body = this.inputs.row(name, values);
    for (const [field, { target, optional, list }] of Object.entries(references)) {
      if (Object.hasOwn(body, field)) continue;
      const ids: string[] = [];
      while (ids.length < (list?.minItems ?? (optional ? 0 : 1))) {
        const isAccount = this.facts(target) === ACCOUNT;
        ids.push((await (isAccount ? this.user() : this.target(target, { parent, by }, chain))).id);
      }
      body[field] = list ? ids : (ids[0] ?? null);
    }
    await this.authorize(by, this.facts(name).operations.create, parent);
    return { body, params: { ...parent?.params }, parent, by };
  }

  /** A new row that a row under `parent` may refer to. The two share their common ancestors. */
  async target(name: string, { parent, by }: RowOptions, pending: string[] = []): Promise<Row> {
    if (this.service.subject.closed?.includes(this.facts(name).operations.get ?? '')) {
      throw new CannotArrange(`Nobody may read a ${name}, so no request can refer to one.`);
    }
    const create = async (wanted: string): Promise<Row> => {
      const above = this.facts(wanted).parent;
      const shared = rowAndAncestors(parent).find(({ resource }) => resource === above);
      const options = { parent: shared ?? (above ? await create(above) : undefined), by };
      return this.#create(wanted, {}, options, pending);
    };
    const row = await create(name);
    await this.authorize(row.owner, this.facts(name).operations.get, row);
    return row;
  }
}

/** Innermost first. */
export function rowAndAncestors(row: Row | undefined): Row[] {
  return row ? [row, ...rowAndAncestors(row.parent)] : [];
}
