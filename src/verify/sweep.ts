// Sequences that put the oracle to work on one resource: several rows under two parents, and then
// every filter, order and path that could show a wrong one.
import { isFilter } from '../model/api/query-parameters.js';
import { includable } from '../model/api/references.js';
import { actionOf, type Operation } from '../model/operation.js';
import { subjectOf } from '../model/permissions.js';
import type { Resource, ResourceAction } from '../model/service.js';
import { CALLERS } from './callers.js';
import type { ModelState } from './model-state.js';
import { planAt } from './plan.js';
import type { Fields } from './protocol.js';
import { badQueriesFor, queriesFor } from './queries.js';
import { ancestry, paramsOf, type Row } from './rows.js';

const ROWS = 5;
const PAGE = 2;
const OTHER_TENANT = 'another-tenant';

/** Filters, sorts, searches and pages through rows that have ties and nulls. */
export async function sweepQueries(model: ModelState, resource: Resource): Promise<void> {
  const list = model.operationFor(resource, 'list');
  const first = await model.rowOf(resource, 0);
  if (!list || !first) return;
  await elsewhere(model, resource);
  for (let seed = 1; seed < ROWS; seed++) {
    // The last two have the same values, where nothing unique is in the way.
    await model.create(resource, first.parent, { pick: seed, seed: Math.min(seed, ROWS - 2) });
  }
  const update = model.operationFor(resource, 'update');
  const changed = update && (await planAt(model, update, first, { pick: 1, seed: 0 }));
  if (changed) await model.perform(changed);

  const by = await model.callers.identity(await model.authorizedCaller(list, first));
  const read = async (query: Fields): Promise<Fields | undefined> =>
    (await model.pair.compare(list, { params: paramsOf(first.parent), query }, by))?.data as
      Fields | undefined;
  const items = ((await read({}))?.items ?? []) as Fields[];
  const takesCursor = !isFilter(resource, 'after');
  for (const query of queriesFor(resource, items)) {
    await read(query);
    if (!takesCursor || !('sort' in query)) continue;
    let after: unknown = '';
    for (let page = 0; page < ROWS && typeof after === 'string'; page++) {
      after = (await read({ ...query, size: PAGE, after }))?.next;
    }
  }
  for (const page of [1, 2, ROWS]) await read({ size: PAGE, page });

  for (const query of badQueriesFor(resource)) {
    const request = await model.pair.fixture.standardized.call('request', list.id, {
      params: paramsOf(first.parent),
      query,
    });
    const why = `with the query ${JSON.stringify(query)}`;
    if (request && items[0])
      await model.pair.expectRejection({ request, caller: by }, list, ['validation/failed'], why);
  }
}

/** Reads and refers to rows as each caller, across parents and tenants, and after a delete. */
export async function sweepAccess(model: ModelState, resource: Resource): Promise<void> {
  const parent = resource.parent && (await model.rowOf(resource.parent, 0));
  const row =
    (parent || !resource.parent) && (await model.create(resource, parent, { pick: 1, seed: 0 }));
  if (!row) return;
  const foreign = await elsewhere(model, resource);
  const holder = ancestry(row).findLast(
    (each) => each.resource.roles[0] && !each.resource.isAccount,
  );
  if (holder) await model.addMember(holder, holder.resource.roles.at(-1));

  const perform = async (
    action: ResourceAction,
    at: Row | undefined,
    caller?: number,
    more: Fields = {},
  ): Promise<void> => {
    const operation = model.operationFor(resource, action);
    const planned = operation && (await planAt(model, operation, at, { caller, pick: 0, seed: 0 }));
    if (planned) await model.perform({ ...planned, input: { ...planned.input, ...more } });
  };
  const include = includable(resource).flatMap(({ name, target }) => [
    name,
    ...includable(target).map((below) => `${name}.${below.name}`),
  ]);
  const hasInclude = include.length > 0 && !isFilter(resource, 'include');
  const readAll = async (callers: number): Promise<void> => {
    const query = hasInclude ? { query: { include } } : {};
    for (let caller = 0; caller < callers; caller++) {
      await perform('get', row, caller, query);
      await perform('list', row.parent, caller, query);
    }
    await perform('history', row);
    await perform('listMembers', row);
  };
  await readAll(CALLERS);
  if (ancestry(row).at(-1)?.resource.isAccount)
    await perform('get', row, row.creator, { params: { ...paramsOf(row), user_id: 'me' } });

  for (const { field, target, isList } of resource.references.filter(
    ({ field }) => !field.readOnly && (field.schema.minItems ?? 0) <= 1,
  )) {
    const theirs = target.isAccount ? undefined : await elsewhere(model, target);
    const ours = target.isAccount ? undefined : await elsewhere(model, target, row.creator);
    for (const { id } of [theirs, ours].filter((each) => each !== undefined)) {
      await perform('update', row, undefined, { body: { [field.name]: isList ? [id] : id } });
    }
  }
  const onRows = model.service.operations.filter(
    (operation) => subjectOf(operation).row === resource,
  );
  for (const operation of onRows) await crossOver(model, operation, row, foreign);

  for (const action of ['update', 'replace', 'delete', 'restore'] as const) {
    await perform(action, row);
    await readAll(1);
  }
  if (!parent || parent.resource.isAccount) return;
  const remove = model.operationFor(parent.resource, 'delete');
  const planned = remove && (await planAt(model, remove, parent));
  if (planned) await model.perform(planned);
  await readAll(1);
}

/** The first role's only holder tries to step down, and does once there is a second. */
export async function sweepMembers(model: ModelState, resource: Resource): Promise<void> {
  const row = resource.roles[0] ? await model.rowOf(resource, 0) : undefined;
  if (!row) return;
  await elsewhere(model, resource);
  const [highest, lowest] = [resource.roles[0], resource.roles.at(-1)];
  const [creator, other, stranger] = [0, 1, 2].map((step) => (row.creator + step) % CALLERS);
  const changes: [ResourceAction, member?: number, role?: string][] = [
    ['removeMember', stranger],
    ['addMember', other, lowest],
    ['addMember', other, lowest],
    ['updateMember', creator, highest],
    ['updateMember', creator, lowest],
    ['removeMember', creator],
    ['updateMember', other, highest],
    ['removeMember', creator],
  ];
  for (const [action, member = 0, role] of changes) {
    const operation = model.operationFor(resource, action);
    const user_id = (await model.callers.identity(member))?.id;
    if (!operation || !user_id) continue;
    const input =
      action === 'addMember'
        ? { params: paramsOf(row), body: { user_id, role } }
        : { params: { ...paramsOf(row), user_id }, body: role && { role } };
    await model.perform({
      operation,
      input,
      row,
      caller: row.creator,
      member: { caller: member, role },
    });
  }
}

/** A row that shares no parent with the others, by default of a second caller. */
async function elsewhere(
  model: ModelState,
  resource: Resource,
  caller = 1,
): Promise<Row | undefined> {
  if (resource.isAccount) return model.accountOf(resource, caller);
  const parent = resource.parent && (await elsewhere(model, resource.parent, caller));
  if (resource.parent && !parent) return undefined;
  const choices = { pick: 0, seed: 0 };
  // Only the first caller has the scopes that creating may take.
  return (
    (await model.create(resource, parent, { ...choices, caller })) ??
    model.create(resource, parent, choices)
  );
}

/** Names `row` under another's parents, and from another tenant. Neither may find it. */
async function crossOver(
  model: ModelState,
  operation: Operation,
  row: Row,
  foreign?: Row,
): Promise<void> {
  const planned = actionOf(operation)?.endsWith('Member')
    ? undefined
    : await planAt(model, operation, row);
  if (!planned) return;
  const { input } = planned;
  const namesParent = operation.parameters.some(
    ({ name }) => name === row.parent?.resource.pathParam,
  );
  if (foreign?.parent && namesParent && (row.key === undefined || row.key !== foreign.key)) {
    const params = {
      ...input.params,
      ...paramsOf(foreign.parent),
      ...paramsOf({ ...row, parent: undefined }),
    };
    await model.pair.compare(
      operation,
      { ...input, params },
      await model.callers.identity(foreign.creator),
    );
  }
  const [by, claim] = [await model.callers.identity(planned.caller), row.resource.tenantClaim];
  if (by && claim)
    await model.pair.compare(operation, input, { ...by, claims: { [claim]: OTHER_TENANT } });
}
