import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import type { Row, RowOptions } from '../factory.js';
import type { Harness } from '../harness.js';
import { isObject, type Fields } from '../http/response.js';
import { CannotArrange } from '../skip.js';
import type { ResourceFacts } from '../subject.js';
import { rowCall, validCall } from './calls.js';
import { expectError, expectKept, expectSuccess } from './expect.js';
import { OperationChecks } from './operations.js';

interface Page {
  items: Fields[];
}

/** What holds for the rows of every resource. */
export class ResourceChecks extends OperationChecks {
  readonly #facts: ResourceFacts;

  constructor(
    harness: Harness,
    private readonly name: string,
  ) {
    super(harness);
    this.#facts = harness.factory.facts(name);
  }

  async create(): Promise<void> {
    const {
      input,
      by,
      row: parent,
      ...call
    } = await validCall(this.harness, this.#facts.operations.create);
    const { status, headers, data } = await expectSuccess(this.harness, { ...call, input, by });
    expect(status).toBe(201);
    expectKept(data, input.body);

    const row = {
      resource: this.name,
      id: String(data.id),
      data,
      sent: {},
      params: {},
      parent,
      owner: by,
    };
    await this.harness.factory.entitle(by, this.#facts.operations.get, row);
    const read = await this.harness.service.send(
      { method: 'GET', path: headers.location ?? '' },
      by,
    );
    expect(read.data).toEqual(data);
  }

  async replace(): Promise<void> {
    const row = await this.#row();
    const call = await rowCall(this.harness, 'replace', row);
    const { data } = await expectSuccess(this.harness, call);
    expectKept(data, call.input.body);
    expect(data).toMatchObject({ id: row.id, created_at: row.data.created_at });
    expect(await this.#read(row)).toEqual(data);
  }

  async update(): Promise<void> {
    const row = await this.#row();
    const call = await rowCall(this.harness, 'update', row);
    const fields = Object.entries(isObject(call.input.body) ? call.input.body : {});
    const body = Object.fromEntries(fields.slice(0, 1));
    const { data } = await expectSuccess(this.harness, { ...call, input: { ...call.input, body } });
    expectKept(data, { ...row.sent, ...body });
    expect(await this.#read(row)).toEqual(data);
  }

  async delete(): Promise<void> {
    const row = await this.#row();
    const call = await rowCall(this.harness, 'delete', row);
    expect((await expectSuccess(this.harness, call)).status).toBe(204);
    const read = { ...call, operation: this.#facts.operations.get };
    await expectError(this.harness, read, 404, 'resource/not_found');
  }

  async batch(withBadItem: boolean): Promise<void> {
    const { body, params, by } = await this.harness.factory.draft(this.name);
    const items = withBadItem ? [body, { 'no such field': true }] : [body];
    const call = {
      operation: this.#facts.operations.batch ?? '',
      input: { params, body: { items } },
      by,
    };
    const { results } = (await expectSuccess<{ results: Fields[] }>(this.harness, call)).data;
    expect(results.map(({ status }) => status)).toEqual(withBadItem ? [201, 422] : [201]);
    expectKept(results[0]?.data, body);
  }

  async pages(): Promise<void> {
    const first = await this.#row();
    const second = await this.#sibling(first);
    await rowCall(this.harness, 'list', first);
    const call = await rowCall(this.harness, 'list', second);
    const page = async (query: Fields): Promise<Page> =>
      (await expectSuccess<Page>(this.harness, { ...call, input: { ...call.input, query } })).data;

    const totals = { total: 2, size: 1, pages: 2 };
    expect(await page({ size: 1 })).toMatchObject({
      ...totals,
      page: 1,
      items: [{ id: first.id }],
    });
    expect(await page({ size: 1, page: 2 })).toMatchObject({
      ...totals,
      items: [{ id: second.id }],
    });
    expect(await page({ size: 1, page: 3 })).toMatchObject({ ...totals, items: [] });
    const { items } = await page({ sort: '-created_at' });
    expect(items.map(({ id }) => id)).toEqual([second.id, first.id]);
  }

  async hiddenFromStrangers(): Promise<void> {
    const call = await rowCall(this.harness, 'list', await this.#row());
    const by = await this.harness.factory.user();
    expect((await expectSuccess(this.harness, call)).data).toMatchObject({ total: 1 });
    expect((await expectSuccess(this.harness, { ...call, by })).data).toMatchObject({
      total: 0,
      items: [],
    });
  }

  async notUnderAnotherParent(): Promise<void> {
    const row = await this.#row();
    const other = await this.#sibling(row.parent ?? row);
    for (const action of ['get', 'replace', 'update', 'delete']) {
      const call = await rowCall(this.harness, action, row);
      const input = { ...call.input, params: { ...row.params, ...other.params } };
      await expectError(this.harness, { ...call, input }, 404, 'resource/not_found');
    }
  }

  async unique(field: string): Promise<void> {
    const { factory } = this.harness;
    const place = await this.#placeWith(field);
    const row = await factory.create(this.name, place.values, place);
    if (row.sent[field] === null) throw new CannotArrange(`No value was found for ${field}.`);
    const { body, params, by } = await factory.draft(
      this.name,
      { [field]: row.sent[field] },
      place,
    );
    const call = { operation: this.#facts.operations.create, input: { params, body }, by };
    const named = await expectError(this.harness, call, 409, 'resource/conflict');
    // The database names only the first conflict, and another field may have had to repeat too.
    if (!factory.inputs.hasRepeated) expect(named).toContain(field);
  }

  /** The row that `field` names cannot be deleted from under it. */
  async keepsTarget(field: string): Promise<void> {
    const { values, target, ...place } = await this.#placeWith(field);
    if (!target) throw new Error(`${field} names no row`);
    await this.harness.factory.create(this.name, values, place);
    const call = await rowCall(this.harness, 'delete', target);
    this.harness.factory.inputs.assertAllowed(call.operation);
    await expectError(this.harness, call, 409, 'resource/conflict');
  }

  async danglingReference(field: string): Promise<void> {
    const { body, params, by } = await this.harness.factory.draft(this.name, {
      [field]: randomUUID(),
    });
    const call = { operation: this.#facts.operations.create, input: { params, body }, by };
    expect(await expectError(this.harness, call, 422, 'validation/failed')).toContain(field);
  }

  async members(): Promise<void> {
    const { listMembers = '', removeMember = '' } = this.#facts.operations;
    const { factory } = this.harness;
    const row = await this.#row();
    // The last member with the highest role could not be removed.
    await factory.grant(await factory.user(), row, this.#facts.members?.roles[0] ?? '');
    const add = await rowCall(this.harness, 'addMember', row);
    const member = (await expectSuccess(this.harness, add)).data;
    expect(member).toEqual(add.input.body);
    await expectError(this.harness, add, 409, 'resource/conflict');

    const input = { params: { ...add.input.params, user_id: member.user_id } };
    const list = async (): Promise<Fields[]> =>
      (await expectSuccess<Page>(this.harness, { ...add, operation: listMembers, input })).data
        .items;
    expect(await list()).toContainEqual(member);
    await expectSuccess(this.harness, { ...add, operation: removeMember, input });
    expect(await list()).not.toContainEqual(member);
  }

  #row(): Promise<Row> {
    return this.harness.factory.create(this.name);
  }

  #sibling({ resource, parent, owner }: Row): Promise<Row> {
    return this.harness.factory.create(resource, {}, { parent, by: owner });
  }

  async #read(row: Row): Promise<Fields> {
    return (await expectSuccess(this.harness, await rowCall(this.harness, 'get', row))).data;
  }

  /** Where a row can be made, with a value for `field` if that is a reference. */
  async #placeWith(field: string): Promise<RowOptions & { values: Fields; target?: Row }> {
    const { factory, service } = this.harness;
    const by = await factory.user(service.subject.scopes);
    const { parent: parentName, references = {} } = this.#facts;
    const parent =
      parentName === undefined ? undefined : await factory.create(parentName, {}, { by });
    const name = Object.hasOwn(references, field) ? references[field]?.target : undefined;
    if (name === undefined) return { parent, by, values: {} };
    if (!Object.hasOwn(service.subject.resources, name))
      return { parent, by, values: { [field]: by.id } };
    const target = await factory.target(name, { parent, by });
    return { parent, by, values: { [field]: target.id }, target };
  }
}
