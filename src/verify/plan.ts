// Makes the input of a valid request. The `ModelState` supplies the rows and callers that it names.
import { isNullable } from '../model/api/fields.js';
import { actionOf, type Operation } from '../model/operation.js';
import type { Resource } from '../model/service.js';
import { CALLERS } from './callers.js';
import type { ModelState } from './model-state.js';
import type { Fields, Input } from './protocol.js';
import { paramsOf, type Row } from './rows.js';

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

export const SIMPLEST: Choices = { pick: 0, seed: 0 };
const ALL_CALLERS = Array.from({ length: CALLERS }, (_, index) => index);

export async function planAt(
  model: ModelState,
  operation: Operation,
  row?: Row,
  choices = SIMPLEST,
): Promise<Planned | undefined> {
  const { pick, seed } = choices;
  const caller = choices.caller ?? (await model.authorizedCaller(operation, row));
  const planned = { operation, caller, row };
  const { implementation } = operation;
  const { standardized } = model.pair.fixture;
  if (implementation.kind === 'account') {
    const input = await model.callers.inputFor(implementation.action, caller, seed);
    return input && { ...planned, input };
  }
  const isCustom = implementation.kind === 'custom';
  const params = { ...(isCustom && (await userParam(model, planned))), ...paramsOf(row) };
  const input = await standardized.call('input', operation.id, params, seed, isCustom);
  if (!input || isCustom) return input && { ...planned, input };

  const { action, resource } = implementation;
  if (row && ['addMember', 'updateMember', 'removeMember'].includes(action)) {
    const role =
      action === 'removeMember'
        ? undefined
        : resource.roles.at(-1 - (pick % resource.roles.length));
    return planMemberChange(model, { ...planned, input }, row, pick, role);
  }
  if (!operation.body) return { ...planned, input };
  const body = await bodyFor(model, resource, row, choices);
  if (!body) return undefined;
  // With a unique field, the repeated item must fail without failing the batch.
  const items = pick % 2 === 0 ? [body] : [body, body];
  return { ...planned, input: { ...input, body: action === 'batch' ? { items } : body } };
}

/** A `user_id` in the path names another caller's account, unless it is that of the row. */
async function userParam(
  model: ModelState,
  { operation, caller, row }: Omit<Planned, 'input'>,
): Promise<Fields> {
  const isNamed = operation.parameters.some((it) => it.in === 'path' && it.name === 'user_id');
  if (!isNamed || !model.service.accounts || 'user_id' in paramsOf(row)) return {};
  const other = await model.callers.identity((caller + 1) % CALLERS);
  return other ? { user_id: other.id } : {};
}

/** Plans to add a non-member with `role`, to give a member that role, or to remove one. */
export async function planMemberChange(
  model: ModelState,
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
    await model.addMember(row, row.resource.roles.at(-1));
  }
  const pool = eligible().length > 0 ? eligible() : others;
  const caller = pool[pick % pool.length] ?? 0;
  const user_id = (await model.callers.identity(caller))?.id;
  if (user_id === undefined) return undefined;
  const { params } = planned.input;
  const input = isNew
    ? { params, body: { user_id, role } }
    : { params: { ...params, user_id }, body: role && { role } };
  return { ...planned, input, member: { caller, role } };
}

export async function bodyFor(
  model: ModelState,
  resource: Resource,
  near: Row | undefined,
  { pick, seed }: Choices,
): Promise<Fields | undefined> {
  const body = await model.pair.fixture.standardized.call('row', resource.name, seed);
  for (const { field, target, isList } of resource.references) {
    if (!body || field.readOnly || Object.hasOwn(body, field.name)) continue;
    const fewest = isList ? Number(field.schema.minItems ?? 0) : Number(!isNullable(field));
    const ids = await targetIds(model, target, Math.max(fewest, pick % 2), pick, near);
    if (ids.length < fewest) return undefined;
    body[field.name] = isList ? ids : (ids[0] ?? null);
  }
  return body;
}

/** Distinct ids to refer to. There may be fewer than `count`. */
async function targetIds(
  model: ModelState,
  target: Resource,
  count: number,
  pick: number,
  near?: Row,
): Promise<string[]> {
  const ids = new Set<string>();
  for (let at = 0; at < count; at++) {
    const row = await (target.isAccount
      ? model.callers.identity((pick + at) % CALLERS)
      : model.rowOf(target, pick, near, ids));
    if (row?.id !== undefined) ids.add(row.id);
  }
  return [...ids];
}
