import { isRecord } from '../json.js';
import { isNullable } from '../model/api/fields.js';
import { actionOf, type Operation } from '../model/operation.js';
import { grantFor, subjectOf } from '../model/permissions.js';
import type { Resource, Service } from '../model/service.js';
import { authConfigOf } from '../model/standards/auth.js';
import { CALLERS, Callers } from './callers.js';
import type { Fields, Input } from './protocol.js';
import { ancestry, keyIn, paramsOf, pickRow, type Row } from './rows.js';
import type { ServicePair } from './service-pair.js';

/** The random choices in a valid request. Zeros make the simplest one. */
export interface Choices {
  /** By default, a caller who is authorized. */
  caller?: number;
  /** Chooses among rows, members and roles. */
  pick: number;
  /** Seeds the generated values. */
  seed: number;
}

export interface Planned {
  operation: Operation;
  input: Input;
  caller: number;
  /** The innermost row that the path names. */
  row?: Row;
  /** The member to add, change or remove. */
  member?: { caller: number; role?: string };
}

const SIMPLEST: Choices = { pick: 0, seed: 0 };
const ALL_CALLERS = Array.from({ length: CALLERS }, (_, index) => index);

/** Tracks a sequence's rows, and creates those that a request needs through the API. */
export class ModelState {
  readonly callers: Callers;
  readonly #rows: Row[] = [];
  readonly #service: Service;
  /** The operations being planned, to stop at a dependency cycle. */
  readonly #pending = new Set<Operation>();

  constructor(private readonly pair: ServicePair) {
    this.callers = new Callers(pair);
    this.#service = pair.fixture.service;
  }

  /** Plans a valid request. Undefined if its prerequisites cannot be created. */
  async plan(operation: Operation, choices: Choices, near?: Row): Promise<Planned | undefined> {
    const { row: resource } = subjectOf(operation);
    const row = resource && (await this.#rowOf(resource, choices.pick, near));
    if (resource && !row) return undefined;
    return this.#planAt(operation, row, choices);
  }

  /** Sends it to both services, and records what it changed. */
  async perform(planned: Planned, { anonymous = false } = {}): Promise<void> {
    const { operation, input, caller, row, member } = planned;
    const { implementation } = operation;
    const isAnonymous =
      anonymous || (implementation.kind === 'account' && operation.access === 'public');
    const identity = isAnonymous ? undefined : await this.callers.identity(caller);
    if (!isAnonymous && !identity) return;
    const success = await this.pair.compare(operation, input, identity);
    if (!success || implementation.kind === 'custom') return;
    if (implementation.kind === 'account') return this.callers.saveToken(caller, success.data);

    const { action, resource } = implementation;
    if (row && (action === 'delete' || action === 'restore')) row.isDeleted = action === 'delete';
    if (row && (action === 'replace' || action === 'update'))
      row.key = keyIn(success.data, resource);
    if (member?.role) row?.roles.set(member.caller, member.role);
    else if (member) row?.roles.delete(member.caller);
    if (action !== 'create' || !isRecord(success.data)) return;
    const [first] = identity && authConfigOf(this.#service.standards) ? resource.roles : [];
    const roles = new Map(first === undefined ? [] : [[caller, first]]);
    const [id, key] = [String(success.data.id), keyIn(success.data, resource)];
    this.#rows.push({ resource, id, key, parent: row, creator: caller, roles });
  }

  async #planAt(operation: Operation, row?: Row, choices = SIMPLEST): Promise<Planned | undefined> {
    const { pick, seed } = choices;
    const caller = choices.caller ?? (await this.#authorizedCaller(operation, row));
    const planned = { operation, caller, row };
    const { implementation } = operation;
    const { standardized } = this.pair.fixture;
    if (implementation.kind === 'account') {
      const input = await this.callers.inputFor(implementation.action, caller, seed);
      return input && { ...planned, input };
    }
    const isCustom = implementation.kind === 'custom';
    const params = { ...(isCustom && (await this.#userParam(planned))), ...paramsOf(row) };
    const input = await standardized.call('input', operation.id, params, seed, isCustom);
    if (!input || isCustom) return input && { ...planned, input };

    const { action, resource } = implementation;
    if (row && ['addMember', 'updateMember', 'removeMember'].includes(action)) {
      const role =
        action === 'removeMember'
          ? undefined
          : resource.roles.at(-1 - (pick % resource.roles.length));
      return this.#planMemberChange({ ...planned, input }, row, pick, role);
    }
    if (!operation.body) return { ...planned, input };
    const body = await this.#body(resource, row, choices);
    if (!body) return undefined;
    // With a unique field, the repeated item must fail without failing the batch.
    const items = pick % 2 === 0 ? [body] : [body, body];
    return { ...planned, input: { ...input, body: action === 'batch' ? { items } : body } };
  }

  /** A `user_id` in the path names another caller's account, unless it is that of the row. */
  async #userParam({ operation, caller, row }: Omit<Planned, 'input'>): Promise<Fields> {
    const isNamed = operation.parameters.some((it) => it.in === 'path' && it.name === 'user_id');
    if (!isNamed || !this.#service.accounts || 'user_id' in paramsOf(row)) return {};
    const other = await this.callers.identity((caller + 1) % CALLERS);
    return other ? { user_id: other.id } : {};
  }

  /** Plans to add a non-member with `role`, to give a member that role, or to remove one. */
  async #planMemberChange(
    planned: Planned,
    row: Row,
    pick: number,
    role?: string,
  ): Promise<Planned | undefined> {
    const others = ALL_CALLERS.filter((index) => index !== planned.caller);
    const isNew = actionOf(planned.operation) === 'addMember';
    const eligible = (): number[] => others.filter((index) => row.roles.has(index) !== isNew);
    // A row's only member can be neither removed nor demoted.
    for (let size = row.roles.size; !isNew && size < 2; size++) {
      await this.#addMember(row, row.resource.roles.at(-1));
    }
    const pool = eligible().length > 0 ? eligible() : others;
    const caller = pool[pick % pool.length] ?? 0;
    const user_id = (await this.callers.identity(caller))?.id;
    if (user_id === undefined) return undefined;
    const { params } = planned.input;
    const input = isNew
      ? { params, body: { user_id, role } }
      : { params: { ...params, user_id }, body: role && { role } };
    return { ...planned, input, member: { caller, role } };
  }

  async #body(
    resource: Resource,
    near: Row | undefined,
    { pick, seed }: Choices,
  ): Promise<Fields | undefined> {
    const body = await this.pair.fixture.standardized.call('row', resource.name, seed);
    for (const { field, target, isList } of resource.references) {
      if (!body || field.readOnly || Object.hasOwn(body, field.name)) continue;
      const fewest = isList ? Number(field.schema.minItems ?? 0) : Number(!isNullable(field));
      const ids = await this.#targetIds(target, Math.max(fewest, pick % 2), pick, near);
      if (ids.length < fewest) return undefined;
      body[field.name] = isList ? ids : (ids[0] ?? null);
    }
    return body;
  }

  /** Distinct ids to refer to. There may be fewer than `count`. */
  async #targetIds(target: Resource, count: number, pick: number, near?: Row): Promise<string[]> {
    const ids = new Set<string>();
    for (let at = 0; at < count; at++) {
      const row = await (target.isAccount
        ? this.callers.identity((pick + at) % CALLERS)
        : this.#rowOf(target, pick, near, ids));
      if (row?.id !== undefined) ids.add(row.id);
    }
    return [...ids];
  }

  async #rowOf(
    resource: Resource,
    pick: number,
    near?: Row,
    taken = new Set<string>(),
  ): Promise<Row | undefined> {
    const free = (): Row[] => this.#rows.filter(({ id }) => !taken.has(id));
    const found = pickRow(free(), resource, pick, near);
    if (found) return found;
    if (resource.isAccount) return this.#accountOf(resource, pick % CALLERS);
    await this.#arrange(resource, 'create', (create) => {
      const parent = ancestry(near).find((each) => each.resource === resource.parent);
      return parent ? this.#planAt(create, parent) : this.plan(create, SIMPLEST, near);
    });
    return pickRow(free(), resource, 0, near);
  }

  async #accountOf(resource: Resource, caller: number): Promise<Row | undefined> {
    const id = (await this.callers.identity(caller))?.id;
    if (id === undefined) return undefined;
    const roles = new Map(resource.roles.map((role) => [caller, role]));
    const row = { resource, id, creator: caller, roles };
    this.#rows.push(row);
    return row;
  }

  async #authorizedCaller(operation: Operation, row: Row | undefined): Promise<number> {
    const grant = grantFor(operation);
    if (!grant || operation.access === 'creator') return row?.creator ?? 0;
    const holder = (): number | undefined =>
      ancestry(row)
        .flatMap(({ roles }) => [...roles])
        .find(([, role]) => grant.roles.includes(role))?.[0];
    if (grant.scopes.length > 0) return holder() ?? 0;
    for (const ancestor of ancestry(row)) {
      const role = ancestor.resource.roles.find((each) => grant.roles.includes(each));
      if (holder() === undefined && role !== undefined) await this.#addMember(ancestor, role);
    }
    return holder() ?? 0;
  }

  #addMember(row: Row, role: string | undefined): Promise<void> {
    return this.#arrange(row.resource, 'addMember', async (operation) => {
      const caller = await this.#authorizedCaller(operation, row);
      const planned = { operation, caller, row, input: { params: paramsOf(row) } };
      return this.#planMemberChange(planned, row, 0, role);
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
