import { isRecord } from '../json.js';
import type { Operation } from '../model/operation.js';
import { admitsNobody, grantFor, subjectOf } from '../model/permissions.js';
import type { Resource, ResourceAction, Service } from '../model/service.js';
import { authConfigOf } from '../model/standards/auth.js';
import { CALLERS, Callers } from './callers.js';
import { bodyFor, planAt, planMemberChange, SIMPLEST, type Choices, type Planned } from './plan.js';
import { ancestry, keyIn, paramsOf, pickRow, type Row } from './rows.js';
import type { ServicePair } from './service-pair.js';

/** Tracks a sequence's rows, and creates those that a request needs through the API. */
export class ModelState {
  readonly callers: Callers;
  readonly rows: Row[] = [];
  readonly service: Service;
  /** What is being planned, to stop at a dependency cycle. */
  readonly #pending = new Set<Operation | Resource>();

  constructor(readonly pair: ServicePair) {
    this.callers = new Callers(pair);
    this.service = pair.fixture.service;
  }

  /** Plans a valid request. Undefined if its prerequisites cannot be created. */
  async plan(operation: Operation, choices: Choices, near?: Row): Promise<Planned | undefined> {
    const { row: resource } = subjectOf(operation);
    const row = resource && (await this.rowOf(resource, choices.pick, near));
    if (resource && !row) return undefined;
    return planAt(this, operation, row, choices);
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
    if (action === 'create') this.#record(resource, success.data, row, identity && caller);
  }

  /** The operation for an action on a resource, if it has a route. */
  operationFor(resource: Resource, action: ResourceAction): Operation | undefined {
    return this.service.operations.find(
      ({ implementation: it }) =>
        it.kind === 'resource' && it.resource === resource && it.action === action,
    );
  }

  /** A new row under `parent`, through the API, or else straight into the database. */
  async create(
    resource: Resource,
    parent: Row | undefined,
    choices = SIMPLEST,
  ): Promise<Row | undefined> {
    if (this.#pending.has(resource)) return undefined;
    const create = this.operationFor(resource, 'create');
    const isOpen = create !== undefined && !admitsNobody(create);
    this.#pending.add(resource);
    const planned = isOpen ? await planAt(this, create, parent, choices) : undefined;
    const values = isOpen ? undefined : await bodyFor(this, resource, parent, choices);
    this.#pending.delete(resource);

    const count = this.rows.length;
    if (planned) await this.perform(planned);
    const caller = choices.caller ?? parent?.creator ?? 0;
    const by = values && (await this.callers.identity(caller));
    if (values && by) {
      const above = parent && { resource: parent.resource.name, id: parent.id };
      const data = await this.pair.arrange('insertRow', resource.name, values, by, above);
      this.#record(resource, data, parent, caller);
    }
    return this.rows[count];
  }

  async rowOf(
    resource: Resource,
    pick: number,
    near?: Row,
    taken = new Set<string>(),
  ): Promise<Row | undefined> {
    const free = (): Row[] => this.rows.filter(({ id }) => !taken.has(id));
    const found = pickRow(free(), resource, pick, near);
    if (found) return found;
    if (resource.isAccount) return this.accountOf(resource, pick % CALLERS);
    const shared = ancestry(near).find((each) => each.resource === resource.parent);
    const parent = resource.parent && (shared ?? (await this.rowOf(resource.parent, 0, near)));
    if (parent || !resource.parent) await this.create(resource, parent);
    return pickRow(free(), resource, 0, near);
  }

  async accountOf(resource: Resource, caller: number): Promise<Row | undefined> {
    const id = (await this.callers.identity(caller))?.id;
    if (id === undefined) return undefined;
    const roles = new Map(resource.roles.map((role) => [caller, role]));
    const row = { resource, id, creator: caller, roles };
    this.rows.push(row);
    return row;
  }

  async authorizedCaller(operation: Operation, row: Row | undefined): Promise<number> {
    const grant = grantFor(operation);
    if (!grant || operation.access === 'creator') return row?.creator ?? 0;
    const holder = (): number | undefined =>
      ancestry(row)
        .flatMap(({ roles }) => [...roles])
        .find(([, role]) => grant.roles.includes(role))?.[0];
    if (grant.scopes.length > 0) return holder() ?? 0;
    for (const ancestor of ancestry(row)) {
      const role = ancestor.resource.roles.find((each) => grant.roles.includes(each));
      if (holder() === undefined && role !== undefined) await this.addMember(ancestor, role);
    }
    return holder() ?? 0;
  }

  async addMember(row: Row, role: string | undefined): Promise<void> {
    const operation = this.operationFor(row.resource, 'addMember');
    if (!operation || this.#pending.has(operation)) return;
    this.#pending.add(operation);
    const caller = await this.authorizedCaller(operation, row);
    const planned = { operation, caller, row, input: { params: paramsOf(row) } };
    const change = await planMemberChange(this, planned, row, 0, role);
    this.#pending.delete(operation);
    if (change) await this.perform(change);
  }

  #record(resource: Resource, data: unknown, parent: Row | undefined, caller?: number): void {
    if (!isRecord(data)) return;
    const [first] = authConfigOf(this.service.standards) ? resource.roles : [];
    const roles = new Map(first === undefined || caller === undefined ? [] : [[caller, first]]);
    const [id, key] = [String(data.id), keyIn(data, resource)];
    this.rows.push({ resource, id, key, parent, creator: caller ?? 0, roles });
  }
}
