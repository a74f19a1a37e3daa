import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { expect } from 'vitest';
import type { Row, RowOptions } from '../factory.js';
import type { Harness } from '../harness.js';
import type { Fields } from '../http/response.js';
import { inputOf } from '../inputs.js';
import { CannotArrange } from '../skip.js';
import type { ResourceFacts } from '../subject.js';
import { rowCall, validCall, withQuery } from './calls.js';
import { expectKept, type Call } from './expect.js';
import { OperationChecks } from './operations.js';

/** A field with few values, such as a boolean, may draw its old one again. */
const ATTEMPTS = 8;

interface Page {
  items: Fields[];
}

/** Checks that apply to every resource. */
export class ResourceChecks extends OperationChecks {
  readonly facts: ResourceFacts;

  constructor(
    harness: Harness,
    readonly name: string,
  ) {
    super(harness);
    this.facts = this.factory.facts(name);
  }

  async create(): Promise<void> {
    const call = await validCall(this, this.facts.operations.create ?? '');
    const { input, by, row: parent } = call;
    const { status, headers, data } = await this.expectOk(call);
    expect(status).toBe(201);
    this.#expectKept(data, input.body);
    const row = { resource: this.name, id: String(data.id), data, sent: {}, params: {}, parent };
    await this.factory.authorize(by, this.facts.operations.get, { ...row, owner: by });
    const read = await this.service.send({ method: 'GET', path: headers.location ?? '' }, by);
    expect(read.data).toEqual(data);
  }

  replace(): Promise<void> {
    return this.#change('replace');
  }

  update(): Promise<void> {
    return this.#change('update');
  }

  async delete(): Promise<void> {
    const row = await this.factory.create(this.name);
    const call = await rowCall(this, 'delete', row);
    expect((await this.expectOk(call)).status).toBe(204);
    const read = { ...call, operation: this.facts.operations.get ?? call.operation };
    await this.expectError(read, 404, 'resource/not_found');
  }

  async batch(withBadItem: boolean): Promise<void> {
    const call = await validCall(this, this.facts.operations.batch ?? '');
    const { items } = call.input.body as Page;
    if (withBadItem) items.push({ 'no such field': true });
    const { results } = (await this.expectOk<{ results: Fields[] }>(call)).data;
    const rejected = this.service.subject.statuses?.['validation/failed'] ?? 422;
    expect(results.map(({ status }) => status)).toEqual(withBadItem ? [201, rejected] : [201]);
    this.#expectKept(results[0]?.data, items[0]);
  }

  async pages(): Promise<void> {
    const first = await this.factory.create(this.name);
    const second = await this.sibling(first);
    await rowCall(this, 'list', first);
    const call = await rowCall(this, 'list', second);
    const page = async (query: Fields): Promise<Page> =>
      (await this.expectOk<Page>(withQuery(call, query))).data;

    const [one, two] = [{ id: first.id }, { id: second.id }];
    const totals = { total: 2, size: 1, pages: 2 };
    expect(await page({ size: 1 })).toMatchObject({ ...totals, page: 1, items: [one] });
    expect(await page({ size: 1, page: 2 })).toMatchObject({ ...totals, items: [two] });
    expect(await page({ size: 1, page: 3 })).toMatchObject({ ...totals, items: [] });
    expect(await page({ sort: '-created_at' })).toMatchObject({ items: [two, one] });
  }

  async hiddenFromOthers(): Promise<void> {
    const call = await rowCall(this, 'list', await this.factory.create(this.name));
    const by = await this.factory.user();
    expect((await this.expectOk(call)).data).toMatchObject({ total: 1 });
    expect((await this.expectOk({ ...call, by })).data).toMatchObject({ total: 0, items: [] });
  }

  async notUnderAnotherParent(): Promise<void> {
    const row = await this.factory.create(this.name);
    const other = await this.sibling(row.parent ?? row);
    for (const action of ['get', 'replace', 'update', 'delete'] as const) {
      if (!this.facts.operations[action]) continue;
      const call = await rowCall(this, action, row);
      const input = { ...call.input, params: { ...row.params, ...other.params } };
      await this.expectError({ ...call, input }, 404, 'resource/not_found');
    }
  }

  async unique(field: string): Promise<void> {
    const options = await this.optionsFor(field);
    const row = await this.factory.create(this.name, options.values, options);
    if (row.sent[field] === null) throw new CannotArrange(`No value was found for ${field}.`);
    const call = await this.createCall({ [field]: row.sent[field] }, options);
    const named = await this.expectError(call, 409, 'resource/conflict');
    // The database names only the first conflict, and another field may have had to repeat too.
    if (named && !this.factory.inputs.hasRepeated) expect(named).toContain(field);
  }

  /** A row cannot be deleted while `field` refers to it. */
  async keepsTarget(field: string): Promise<void> {
    const { target } = await this.rowWith(field);
    if (!target) throw new Error(`${field} refers to no row`);
    const call = await rowCall(this, 'delete', target);
    this.factory.inputs.assertAllowed(call.operation);
    await this.expectError(call, 409, 'resource/conflict');
  }

  async danglingReference(field: string): Promise<void> {
    const list = this.facts.references?.[field]?.list;
    const ids = Array.from({ length: list?.minItems || 1 }, () => randomUUID());
    const call = await this.createCall({ [field]: list ? ids : ids[0] });
    const named = await this.expectError(call, 422, 'validation/failed');
    if (named) expect(named).toContain(field);
  }

  async members(): Promise<void> {
    const { listMembers = '', removeMember = '' } = this.facts.operations;
    const row = await this.factory.create(this.name);
    // Adds a second holder of the highest role, since the last one cannot be removed.
    await this.factory.grant(await this.factory.user(), row, this.facts.members?.roles[0] ?? '');
    const add = await rowCall(this, 'addMember', row);
    const member = (await this.expectOk(add)).data;
    expect(member).toMatchObject(add.input.body as Fields);
    await this.expectError(add, 409, 'resource/conflict');

    const input = { params: { ...add.input.params, user_id: member.user_id } };
    const list = async (): Promise<Fields[]> =>
      (await this.expectOk<Page>({ ...add, operation: listMembers, input })).data.items;
    expect(await list()).toContainEqual(member);
    await this.expectOk({ ...add, operation: removeMember, input });
    expect(await list()).not.toContainEqual(member);
  }

  /** PUT sends every field, and PATCH only one. Skipped if no response could show a change. */
  async #change(action: 'replace' | 'update'): Promise<void> {
    const row = await this.factory.create(this.name);
    const isNew = ([field, value]: [string, unknown]): boolean =>
      Object.hasOwn(row.data, field) && !isDeepStrictEqual(value, row.sent[field]);
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      const call = await rowCall(this, action, row);
      const changed = Object.entries(call.input.body as Fields).find(isNew);
      if (!changed && attempt < ATTEMPTS) continue;
      if (changed && action === 'update') call.input.body = Object.fromEntries([changed]);
      const { data } = await this.expectOk(call);
      this.#expectKept(data, { ...row.sent, ...(call.input.body as Fields) });
      expect(data).toMatchObject({ id: row.id, created_at: row.data.created_at });
      // The change may have given the row another key.
      Object.assign(row.params, this.factory.paramsOf(this.name, data));
      expect((await this.expectOk(await rowCall(this, 'get', row))).data).toEqual(data);
      if (changed) return;
    }
    throw new CannotArrange(`No new value was found for a readable field of ${this.name}.`);
  }

  #expectKept(row: unknown, sent: unknown): void {
    expectKept(row, sent, inputOf(this.facts));
  }

  async createCall(values: Fields, options?: RowOptions): Promise<Call> {
    const { body, params, by } = await this.factory.draft(this.name, values, options);
    return { operation: this.facts.operations.create ?? '', input: { params, body }, by };
  }

  async sibling({ resource, parent, owner }: Row): Promise<Row> {
    if (!this.service.subject.resources[resource])
      return this.factory.account(await this.factory.user());
    return this.factory.create(resource, {}, { parent, by: owner });
  }

  /** A parent and a creator for new rows, and a value for `field` if it is a reference. */
  async optionsFor(field: string): Promise<RowOptions & { values: Fields; target?: Row }> {
    const by = await this.factory.user(this.service.subject.scopes);
    const { parent: parentName, references = {} } = this.facts;
    const parent = parentName ? await this.factory.create(parentName, {}, { by }) : undefined;
    const reference = Object.hasOwn(references, field) ? references[field] : undefined;
    if (!reference) return { parent, by, values: {} };
    const target = await this.factory.target(reference.target, { parent, by });
    const ids = [target.id];
    while (ids.length < (reference.list?.minItems ?? 1)) {
      const isAccount = !Object.hasOwn(this.service.subject.resources, reference.target);
      ids.push(
        (await this.factory.target(reference.target, { parent, by: isAccount ? undefined : by }))
          .id,
      );
    }
    return { parent, by, values: { [field]: reference.list ? ids : target.id }, target };
  }

  /** A new row that has a value in `field`, with the row that it names if it is a reference. */
  async rowWith(field: string): Promise<Row & { target?: Row }> {
    const { values, target, ...options } = await this.optionsFor(field);
    return { ...(await this.factory.create(this.name, values, options)), target };
  }
}
