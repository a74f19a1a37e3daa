import { isRecord } from '../json.js';
import { isNullable } from '../model/api/fields.js';
import type { Operation } from '../model/operation.js';
import type { Resource, Service } from '../model/service.js';
import { grantFor, subjectOf } from '../model/permissions.js';
import { authConfigOf } from '../model/standards/auth.js';
import { CALLERS, Callers } from './callers.js';
import type { Pair } from './pair.js';
import type { Fields, Input } from './protocol.js';
import { ancestry, paramsOf, pickRow, type Row } from './rows.js';

/** What is left open about a valid request. Zeros give the plainest one. */
export interface Choices {
  /** By default, somebody who has the right. */
  caller?: number;
  /** Chooses among rows, members and roles. */
  pick: number;
  /** For the values. */
  seed: number;
}

export interface Planned {
  operation: Operation;
  input: Input;
  caller: number;
  /** The innermost row that the path names. */
  row?: Row;
  /** Whom an operation on members is about. */
  member?: { caller: number; role?: string };
}

const PLAINEST: Choices = { pick: 0, seed: 0 };
const EVERYBODY = Array.from({ length: CALLERS }, (_, index) => index);

/** What one sequence has made so far. It makes what a request needs and does not have, by requests. */
export class ModelState {
  readonly callers: Callers;
  readonly #rows: Row[] = [];
  readonly #service: Service;
  /** Requests that are being prepared, so that a circle of needs ends. */
  readonly #pending = new Set<Operation>();

  constructor(private readonly pair: Pair) {
    this.callers = new Callers(pair);
    this.#service = pair.setting.service;
  }

  /** A valid request, unless what it needs cannot be made. */
  async plan(operation: Operation, choices: Choices, near?: Row): Promise<Planned | undefined> {
    const { row: resource } = subjectOf(operation);
    const row = resource && (await this.#rowOf(resource, choices.pick, near));
    if (resource && !row) return undefined;
    const caller = choices.caller ?? (await this.#entitled(operation, row));
    return this.#withInput({ operation, caller, row, input: {} }, choices);
  }

  /** Sends it to both services, and notes what it changed. */
  async perform(planned: Planned, { anonymous = false } = {}): Promise<void> {
    const { operation, input, caller, row, member } = planned;
    const { implementation } = operation;
    const isNameless =
      anonymous || (implementation.kind === 'account' && operation.access === 'public');
    const identity = isNameless ? undefined : await this.callers.identity(caller);
    if (!isNameless && !identity) return;
    const success = await this.pair.compare(operation, input, identity);
    if (!success || implementation.kind === 'custom') return;
    if (implementation.kind === 'account') return this.callers.note(caller, success.data);

    const { action, resource } = implementation;
    if (action === 'delete' && row) row.isDeleted = true;
    if (member?.role) row?.roles.set(member.caller, member.role);
    else if (member) row?.roles.delete(member.caller);
    if (action !== 'create' || !isRecord(success.data)) return;
    const [first] = identity && authConfigOf(this.#service.standards) ? resource.roles : [];
    const roles = new Map(first === undefined ? [] : [[caller, first]]);
    this.#rows.push({ resource, id: String(success.data.id), parent: row, creator: caller, roles });
  }

  async #withInput(planned: Planned, { pick, seed }: Choices): Promise<Planned | undefined> {
    const { operation, caller, row } = planned;
    const { implementation } = operation;
    const { standardized } = this.pair.setting;
    if (implementation.kind === 'account') {
      const input = await this.callers.inputFor(implementation.action, caller, seed);
      return input && { ...planned, input };
    }
    const isCustom = implementation.kind === 'custom';
    const input = await standardized.ask('input', operation.id, paramsOf(row), seed, isCustom);
    if (!input || isCustom) return input && { ...planned, input };

    const { action, resource } = implementation;
    if (row && (action === 'addMember' || action === 'removeMember')) {
      const role =
        action === 'addMember' ? resource.roles.at(-1 - (pick % resource.roles.length)) : undefined;
      return this.#aboutMember({ ...planned, input }, row, pick, role);
    }
    if (!operation.body) return { ...planned, input };
    const body = await this.#body(resource, row, { pick, seed });
    if (!body) return undefined;
    // A repeated item fails alone, if a field is unique.
    const items = pick % 2 === 0 ? [body] : [body, body];
    return { ...planned, input: { ...input, body: action === 'batch' ? { items } : body } };
  }

  /** With a role it adds somebody who is no member, and without one it removes a member. */
  async #aboutMember(
    planned: Planned,
    row: Row,
    pick: number,
    role?: string,
  ): Promise<Planned | undefined> {
    const others = EVERYBODY.filter((index) => index !== planned.caller);
    const fitting = (): number[] =>
      others.filter((index) => row.roles.has(index) === (role === undefined));
    // A row's only member cannot be removed.
    for (let size = row.roles.size; role === undefined && size < 2; size++) {
      await this.#admit(row, row.resource.roles.at(-1));
    }
    const pool = fitting().length > 0 ? fitting() : others;
    const caller = pool[pick % pool.length] ?? 0;
    const user_id = (await this.callers.identity(caller))?.id;
    if (user_id === undefined) return undefined;
    const { params } = planned.input;
    const input =
      role === undefined ? { params: { ...params, user_id } } : { params, body: { user_id, role } };
    return { ...planned, input, member: { caller, role } };
  }

  async #body(
    resource: Resource,
    near: Row | undefined,
    { pick, seed }: Choices,
  ): Promise<Fields | undefined> {
    const body = await this.pair.setting.standardized.ask('row', resource.name, seed);
    for (const field of resource.fields) {
      const { name, references, readOnly } = field;
      if (!body || references === undefined || readOnly || Object.hasOwn(body, name)) continue;
      const target = this.#service.resources.find((each) => each.name === references);
      if (isNullable(field) && pick % 2 === 0) body[name] = null;
      else if (!target) body[name] = (await this.callers.identity(pick % CALLERS))?.id;
      else
        body[name] =
          (await this.#rowOf(target, pick, near))?.id ?? (isNullable(field) ? null : undefined);
      if (body[name] === undefined) return undefined;
    }
    return body;
  }

  async #rowOf(resource: Resource, pick: number, near?: Row): Promise<Row | undefined> {
    const found = pickRow(this.#rows, resource, pick, near);
    if (found) return found;
    await this.#arrange(resource, 'create', (create) => {
      const parent = ancestry(near).find((each) => each.resource === resource.parent);
      return parent ? this.#planAt(create, parent) : this.plan(create, PLAINEST, near);
    });
    return pickRow(this.#rows, resource, 0, near);
  }

  async #planAt(operation: Operation, row: Row): Promise<Planned | undefined> {
    const caller = await this.#entitled(operation, row);
    return this.#withInput({ operation, caller, row, input: {} }, PLAINEST);
  }

  async #entitled(operation: Operation, row: Row | undefined): Promise<number> {
    const grant = grantFor(operation);
    if (!grant || operation.access === 'creator') return row?.creator ?? 0;
    const holder = (): number | undefined =>
      ancestry(row)
        .flatMap(({ roles }) => [...roles])
        .find(([, role]) => grant.roles.includes(role))?.[0];
    if (grant.scopes.length > 0) return holder() ?? 0;
    for (const place of ancestry(row)) {
      const role = place.resource.roles.find((each) => grant.roles.includes(each));
      if (holder() === undefined && role !== undefined) await this.#admit(place, role);
    }
    return holder() ?? 0;
  }

  #admit(row: Row, role: string | undefined): Promise<void> {
    return this.#arrange(row.resource, 'addMember', async (operation) => {
      const caller = await this.#entitled(operation, row);
      return this.#aboutMember(
        { operation, caller, row, input: { params: paramsOf(row) } },
        row,
        0,
        role,
      );
    });
  }

  async #arrange(
    resource: Resource,
    action: 'create' | 'addMember',
    plan: (operation: Operation) => Promise<Planned | undefined>,
  ): Promise<void> {
    const operation = this.#service.operations.find(
      ({ implementation: it }) =>
        it.kind === 'resource' && it.resource === resource && it.action === action,
    );
    if (!operation || this.#pending.has(operation)) return;
    this.#pending.add(operation);
    const planned = await plan(operation);
    this.#pending.delete(operation);
    if (planned) await this.perform(planned);
  }
}
