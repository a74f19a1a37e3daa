import type { Cell } from './access.js';
import { identityOf, setRoles } from './callers.js';
import { actionOf, validCall, type ValidCall } from './checks/calls.js';
import type { Identity } from './credentials/credentials.js';
import type { Row } from './factory.js';
import type { Harness } from './harness.js';
import type { Inputs } from './inputs.js';

export interface Scene extends Omit<ValidCall, 'by'> {
  by?: Identity;
  /** The row that a caller from elsewhere has created. */
  own?: Row;
}

interface Actor {
  user: Identity;
  own?: Row;
}

const READS = ['get', 'list', 'history', 'listMembers'];

/** A factory gets new `inputs` with each database. */
const stages = new WeakMap<Inputs, Stage>();

/** Sets cells up on one database. Users and rows are slow to make, so it reuses what it can. */
export class Stage {
  readonly #actors = new Map<string, Actor>();
  #last: { key: string; call: ValidCall } | undefined;

  private constructor(private readonly harness: Harness) {}

  static of(harness: Harness): Stage {
    const stage = stages.get(harness.factory.inputs) ?? new Stage(harness);
    stages.set(harness.factory.inputs, stage);
    return stage;
  }

  async sceneFor(cell: Cell): Promise<Scene> {
    const { service, factory } = this.harness;
    const scene = await this.#withCaller(cell);
    if (scene.row && actionOf(service.subject, cell.operation)?.action === 'restore') {
      await factory.remove(scene.row);
      // Nobody can be given a role in a deleted row.
      this.#last = undefined;
    }
    return scene;
  }

  /** Forgets what the cell's request, which was not denied, may have changed. */
  discardAfter(cell: Cell): void {
    const { action } = actionOf(this.harness.service.subject, cell.operation) ?? {};
    if (action && READS.includes(action)) return;
    const { isCreator, isElsewhere } = cell.caller;
    if (!isCreator) this.#last = undefined;
    // They may now be more than their kind says: the creator of a row, or whatever your code did.
    const isPromoted = (action === 'create' || action === 'batch') && !isCreator && !isElsewhere;
    if (isPromoted || !action) this.#actors.delete(partOf(cell));
  }

  async #withCaller(cell: Cell): Promise<Scene> {
    const { service, factory } = this.harness;
    const { operation, resource, caller: kind } = cell;
    if (kind.anonymous) return { ...(await this.#sharedCall(cell)), by: undefined };
    if (service.subject.accounts?.routes.includes(operation)) {
      const call = await this.#sharedCall(cell);
      return { ...call, by: identityOf(call.by, kind, undefined) };
    }

    const actor = await this.#actor(partOf(cell));
    const { user } = actor;
    if (resource && kind.isElsewhere && !actor.own) {
      actor.own = await factory.create(resource, {}, { by: user });
      await setRoles(factory, user, { isCreator: true }, actor.own);
    }
    const call = await (kind.isCreator ? this.#newCall(cell, user) : this.#sharedCall(cell));
    let row = call.listed ?? call.row;
    if (resource && kind.role?.resource === resource && row?.resource !== resource) {
      // The row that is to be created has no members yet, so the role is in a sibling.
      const { user: by } = await this.#actor('creator');
      row = await factory.create(resource, {}, { parent: row, by });
    }
    // Last, since the factory has given the creator whichever roles it needed.
    await setRoles(factory, user, kind, row);
    const tenantClaim = resource && factory.facts(resource).tenantClaim;
    return { ...call, own: actor.own, by: identityOf(user, kind, tenantClaim) };
  }

  /** The call on rows that none of the callers has created. */
  async #sharedCall(cell: Cell): Promise<ValidCall> {
    const key = JSON.stringify([cell.operation, cell.member]);
    if (this.#last?.key !== key) {
      this.#last = { key, call: await this.#newCall(cell, (await this.#actor('creator')).user) };
    }
    return this.#last.call;
  }

  async #newCall({ operation, member }: Cell, by: Identity): Promise<ValidCall> {
    const target = member && { ...member, user: (await this.#actor('member')).user };
    return validCall(this.harness, operation, { by, member: target });
  }

  /** Has every scope, to set rows up. */
  async #actor(part: string): Promise<Actor> {
    const { service, factory } = this.harness;
    const actor = this.#actors.get(part) ?? { user: await factory.user(service.subject.scopes) };
    this.#actors.set(part, actor);
    return actor;
  }
}

function partOf({ resource = '', caller }: Cell): string {
  return `${resource}: ${caller.name}`;
}
