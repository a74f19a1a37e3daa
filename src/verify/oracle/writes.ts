// What a write must leave in the database. With reads.ts, this ties each read to the writes before.
import { isRecord } from '../../json.js';
import { columnTypeOf } from '../../model/api/fields.js';
import { mayRead } from '../../model/oracle/rules.js';
import type { Field, Reference, Resource, ResourceAction } from '../../model/service.js';
import type { Fields, Input } from '../protocol.js';
import { Contradiction, expectEqual } from './reads.js';
import { chainOf, type Located, type Snapshot } from './snapshot.js';
import { compareValues } from './values.js';

export interface Write {
  action: ResourceAction;
  resource: Resource;
  /** The row that the path names. For a new row, its parent. */
  at: Located | undefined;
  input: Input;
  /** Undefined if the write was rejected. */
  result?: { data: unknown };
  /** Set if the engine rejected it, and no hook can have. */
  rejection?: { code: unknown; details: Fields[] };
  before: Snapshot;
  after: Snapshot;
}

const RECORDED: Partial<Record<ResourceAction, string>> = { create: 'created', delete: 'deleted' };

/** A reference must name a row that the caller may read, under the same parents. */
export function checkReferences(write: Write): void {
  const { action, resource, input, result, rejection } = write;
  if (!['create', 'replace', 'update'].includes(action)) return;
  for (const reference of resource.references) {
    const { name } = reference.field;
    const unfit = [(input.body as Fields)[name] ?? []]
      .flat()
      .find((id) => !mayRefer(write, reference, id));
    if (result && unfit)
      throw new Contradiction(
        `${name} names ${String(unfit)}, which this caller may not refer to here.`,
      );
    const isBlamed = rejection?.details.some(
      ({ field, code }) => field === name && code === 'not_found',
    );
    if (isBlamed && !unfit)
      throw new Contradiction(
        `${name} is rejected, though this caller may refer to what it names.`,
      );
  }
}

function mayRefer(
  { action, at, before }: Write,
  { field, target }: Reference,
  id: unknown,
): boolean {
  if (action !== 'create' && [at?.row[field.name]].flat().includes(id)) return true;
  const found = before.byId(target, id);
  const own = chainOf(action === 'create' ? at : at?.parent);
  const isApart = chainOf(found?.parent).some((above) =>
    own.some((each) => each.resource === above.resource && each.row.id !== above.row.id),
  );
  return !!found && (!!target.isAccount || (mayRead(target, before.standingAt(found)) && !isApart));
}

export function checkWrite(write: Write): void {
  const { action, resource, at, input, result, before, after } = write;
  if (at && action.endsWith('Member')) checkMember(write, at);
  if (!result)
    return expectEqual(after.tables, before.tables, 'After a rejected write, what is stored');
  const data = isRecord(result.data) ? result.data : {};
  const body = (input.body ?? {}) as Fields;
  const id = action === 'create' ? data.id : at?.row.id;
  const now = after.byId(resource, id);
  if (action === 'batch') return;
  if (action === 'delete') expectEqual(now?.row, undefined, 'The deleted row');
  else if (!now) throw new Contradiction(`The row ${String(id)} is not stored.`);

  const subject = now ?? at;
  if (resource.audit && subject && RECORDED[action]) {
    const { action: recorded, by } = after.history(subject).at(-1) ?? {};
    expectEqual(
      [recorded, by],
      [RECORDED[action], before.caller?.id ?? null],
      'The last entry of its history',
    );
  }
  // A delete also reaches the rows that refer to this one.
  if (!now || action === 'restore') return;
  const others = (snapshot: Snapshot): unknown =>
    snapshot.tables[resource.table]?.filter((row) => row.id !== id);
  expectEqual(others(after), others(before), 'What is stored of the other rows');

  if (action.endsWith('Member')) return;
  if (action === 'create') {
    const { id: creator = null } = before.caller ?? {};
    expectEqual(
      [now.parent?.row.id, now.row._creator],
      [at?.row.id, creator],
      'Its parent and creator',
    );
    expectEqual(after.standingAt(now)?.tenant ?? 'same', 'same', 'Its tenant');
    const members = after.members(now).map(({ user_id, role }) => [user_id, role]);
    expectEqual(
      members,
      creator && resource.roles[0] ? [[creator, resource.roles[0]]] : [],
      'Its members',
    );
  }
  for (const field of resource.fields) {
    const expected = expectedValue(write, field, body);
    const stored = now.row[field.name];
    const isScalar = columnTypeOf(field) !== 'json';
    // Defaults and merges apply inside an object.
    if (!isScalar && JSON.stringify([expected, stored]).includes('{')) continue;
    const isEqual =
      isScalar &&
      !field.ignoreCase &&
      stored !== null &&
      expected !== null &&
      compareValues(field, stored, expected) === 0;
    if (!isEqual) expectEqual(stored, expected, `The stored ${field.name}`);
  }
}

function expectedValue({ action, at }: Write, field: Field, body: Fields): unknown {
  const { name, schema, readOnly, writeOnly, references } = field;
  if (!readOnly && body[name] !== undefined) return body[name];
  const isKept = action === 'update' || (action === 'replace' && (readOnly || writeOnly));
  if (isKept) return at?.row[name];
  return schema.default ?? (references && schema.type === 'array' ? [] : null);
}

/** A second membership, and the loss of the last holder of the highest role, are conflicts. */
function checkMember(
  { action, input, result, rejection, before, after, resource }: Write,
  at: Located,
): void {
  const rolesIn = (snapshot: Snapshot): Map<unknown, unknown> =>
    new Map(snapshot.members(at).map(({ user_id, role }) => [user_id, role]));
  const { user_id = input.params?.user_id, role } = (input.body ?? {}) as Fields;
  const [had, expected] = [rolesIn(before), rolesIn(before)];
  if (role === undefined) expected.delete(user_id);
  else expected.set(user_id, role);
  const hasHighest = (roles: Map<unknown, unknown>): boolean =>
    [...roles.values()].includes(resource.roles[0]);
  const isConflict =
    action === 'addMember' ? had.has(user_id) : hasHighest(had) && !hasHighest(expected);
  if (result || rejection?.code === 'resource/conflict')
    expectEqual(!result, isConflict, 'Whether it is a conflict');
  if (result) expectEqual([...rolesIn(after)], [...expected], 'Its members');
}
