import { randomUUID } from 'node:crypto';
import type { Row as Stored } from '../../src/engine/resources/storage.js';
import type { Identity } from './credentials/credentials.js';
import type { TestResponse, Fields } from './http/response.js';
import { Inputs } from './inputs.js';
import type { TestService } from './service.js';
import { CannotArrange } from './skip.js';
import type { ResourceFacts } from './subject.js';

export interface Row<Data = Fields> {
  resource: string;
  id: string;
  /** As the service gave it back. */
  data: Data;
  /** The body that it was created with. */
  sent: Fields;
  /** Its own id and those of the rows above it, as path parameters. */
  params: Record<string, string>;
  parent?: Row;
  /** Who created it. */
  owner: Identity;
}

type Membership = Stored & { row_id: string; user_id: string; role: string };

export type ResourceTypes = Record<string, { input: object; row: object }>;

export interface RowOptions {
  /** By default a new one. */
  parent?: Row;
  /** By default the parent's owner, or a new user with every scope. */
  by?: Identity;
}

/** Makes users and rows through the API, with all that they depend on. */
export class Factory<Types extends ResourceTypes = ResourceTypes> {
  inputs: Inputs;

  constructor(private readonly service: TestService) {
    this.inputs = new Inputs(service.subject);
  }

  /** For a new database, in which every unique value is free again. */
  reset(): void {
    this.inputs = new Inputs(this.service.subject);
  }

  /** A new caller, with an account if the service keeps them. */
  async user(scopes: readonly string[] = []): Promise<Identity> {
    if (!this.service.subject.accounts) return { id: randomUUID(), scopes };
    this.inputs.assertAllowed('register');
    const answer = await this.service.call('register', { body: this.inputs.row('User') });
    return { id: String(this.succeeded('register', answer).id), scopes };
  }

  /** A new row. `values` take the place of made-up ones. */
  async create<Name extends keyof Types & string>(
    name: Name,
    values: Partial<Types[Name]['input']> = {},
    options: RowOptions = {},
  ): Promise<Row<Fields & Types[Name]['row']>> {
    return (await this.#create(name, values, options, [])) as Row<Fields & Types[Name]['row']>;
  }

  /** A valid body for a row, with the rows that it needs already made. */
  async draft<Name extends keyof Types & string>(
    name: Name,
    values: Partial<Types[Name]['input']> = {},
    options: RowOptions = {},
  ): Promise<{ body: Fields; params: Fields; parent?: Row; by: Identity }> {
    return this.#draft(name, values, options, []);
  }

  /** A new row that a reference in a row under `parent` may name. */
  async target(name: string, options: RowOptions): Promise<Row> {
    return this.#target(name, options, []);
  }

  /** Gives the user a role in the nearest row that has it, straight in the database. */
  async grant(user: Identity, row: Row | undefined, role: string): Promise<void> {
    const holder = lineage(row).find((each) =>
      this.facts(each.resource).members?.roles.includes(role),
    );
    const table = holder && this.facts(holder.resource).members?.table;
    if (!holder || !table) throw new Error(`No row here has the role ${role}`);
    const members = (await this.service.env()).storage.repository<Membership>(table);
    const member = { row_id: holder.id, user_id: user.id };
    const existing = await members.findOne(member);
    await (existing ? members.update(existing.id, { role }) : members.insert({ ...member, role }));
  }

  /** Gives the user whatever role an operation needs in `row` or above it. */
  async entitle(user: Identity, operation: string, row: Row | undefined): Promise<void> {
    const role = this.service.subject.roleFor?.[operation];
    if (typeof role === 'string') await this.grant(user, row, role);
  }

  /** The answer's data. Anything but a success stops the test. */
  succeeded<Data>(operation: string, answer: TestResponse<Data>): Data {
    if (answer.status < 400) return answer.data;
    if (answer.status === 413)
      throw new CannotArrange(`A made-up body is too large for ${operation}.`);
    if (answer.status === 409 && this.inputs.hasRepeated)
      throw new CannotArrange(`A unique field of ${operation} has too few values.`);
    throw new Error(
      `${operation} answered ${answer.status} ${JSON.stringify(answer.error)}\nIf a rule of yours refuses made-up values, give better ones in test/custom/overrides.ts.`,
    );
  }

  facts(name: string): ResourceFacts {
    const facts = this.service.subject.resources[name];
    if (!facts) throw new Error(`There is no resource named ${name}`);
    return facts;
  }

  async #create(name: string, values: Fields, options: RowOptions, making: string[]): Promise<Row> {
    const { operations, idParam } = this.facts(name);
    const isClosed = this.service.subject.closed?.includes(operations.create);
    if (!isClosed) this.inputs.assertAllowed(operations.create);
    const { body, params, parent, by } = await this.#draft(name, values, options, making);
    const data = isClosed
      ? await this.#insert(name, body, parent, by)
      : this.succeeded(
          operations.create,
          await this.service.call(operations.create, { params, body }, by),
        );
    const id = String(data.id);
    const row = { resource: name, id, data, sent: body, parent, owner: by };
    return { ...row, params: { ...parent?.params, [idParam]: id } };
  }

  /** Stores a row that no request may create, as if `by` had. No hook runs. */
  async #insert(
    name: string,
    body: Fields,
    parent: Row | undefined,
    by: Identity,
  ): Promise<Fields> {
    const { table = '', members } = this.facts(name);
    const { storage } = await this.service.env();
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

  async #draft(
    name: string,
    values: Fields,
    options: RowOptions,
    making: string[],
  ): ReturnType<Factory['draft']> {
    if (making.includes(name)) {
      throw new CannotArrange(
        `No first ${name} can be made: its required references lead back to it.`,
      );
    }
    const { parent: parentName, references = {} } = this.facts(name);
    const chain = [...making, name];
    const by =
      options.by ?? options.parent?.owner ?? (await this.user(this.service.subject.scopes));
    const parent =
      options.parent ??
      (parentName ? await this.#create(parentName, {}, { by }, chain) : undefined);
    const body = this.inputs.row(name, values);
    for (const [field, { target, optional }] of Object.entries(references)) {
      if (Object.hasOwn(body, field)) continue;
      if (optional) body[field] = null;
      else if (!Object.hasOwn(this.service.subject.resources, target))
        body[field] = (await this.user()).id;
      else body[field] = (await this.#target(target, { parent, by }, chain)).id;
    }
    await this.entitle(by, this.facts(name).operations.create, parent);
    return { body, params: { ...parent?.params }, parent, by };
  }

  /** A reference must stay under the parents that the two resources share. */
  async #target(name: string, { parent, by }: RowOptions, making: string[]): Promise<Row> {
    if (this.service.subject.closed?.includes(this.facts(name).operations.get)) {
      throw new CannotArrange(`Nobody may read a ${name}, so no request can refer to one.`);
    }
    const under = async (wanted?: string): Promise<Row | undefined> => {
      if (wanted === undefined) return undefined;
      const shared = lineage(parent).find(({ resource }) => resource === wanted);
      return (
        shared ??
        this.#create(wanted, {}, { parent: await under(this.facts(wanted).parent), by }, making)
      );
    };
    const row = await this.#create(
      name,
      {},
      { parent: await under(this.facts(name).parent), by },
      making,
    );
    await this.entitle(row.owner, this.facts(name).operations.get, row);
    return row;
  }
}

/** A row and those above it, innermost first. */
function lineage(row: Row | undefined): Row[] {
  return row ? [row, ...lineage(row.parent)] : [];
}
