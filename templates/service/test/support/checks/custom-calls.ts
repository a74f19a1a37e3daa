import { randomUUID } from 'node:crypto';
import type { Identity } from '../credentials/credentials.js';
import { rowAndAncestors, type Row } from '../factory.js';
import type { Harness } from '../harness.js';
import { bodyFields, routeOf, schemas } from '../http/contract.js';
import { isObject, type Fields } from '../http/response.js';
import { CannotArrange, Rejected } from '../skip.js';
import type { Arranged } from '../subject.js';
import type { Schema } from '../values/schemas.js';
import type { ValidCall } from './calls.js';

type Named = [name: string, schema: Schema | boolean][];

/** What `arrange` gives goes first, then the ids of real rows, then generated values. */
export async function customCall(
  harness: Harness,
  operation: string,
  creator?: Identity,
): Promise<ValidCall> {
  const { service, factory } = harness;
  const { within, scopes, overrides } = service.subject;
  const owner = creator ?? (await factory.user(scopes));
  const resource = within?.[operation];
  const row =
    typeof resource === 'string' ? await factory.create(resource, {}, { by: owner }) : undefined;
  await factory.authorize(owner, operation, row);

  const { arrange = {} } = overrides;
  const context = { service, factory, row, by: owner } as never;
  const given: Arranged =
    (Object.hasOwn(arrange, operation) && (await arrange[operation]?.(context))) || {};
  const { by = owner } = given;
  // `arrange` may have taken other roles, for calls of its own.
  await factory.authorize(owner, operation, row);

  const withIds = idFiller(harness, by, row);
  const declared = (where: string): Named =>
    (routeOf(operation).parameters ?? [])
      .filter((each) => each.in === where && each.required)
      .map(({ name, schema = true }) => [name, schema]);
  const { inputs } = factory;
  const params = await withIds(declared('path'), { ...row?.params, ...given.params });
  const query = await withIds(declared('query'), { ...given.query });
  const made = inputs.parameters(operation, params, { query, headers: given.headers });
  const { body: fields = {} } = given;
  if (!isObject(fields)) return { operation, input: { ...made, body: fields }, by, row };
  const chosen = { ...inputs.overridden(operation), ...fields };
  const body = inputs.body(operation, await withIds(bodyFields(operation), chosen));
  return { operation, input: { ...made, body }, by, row };
}

/** Adds a real id for each name such as `task_id`. The rows are `by`'s, and share their parents. */
function idFiller(
  { service, factory }: Harness,
  by: Identity,
  within: Row | undefined,
): (names: Named, values: Fields) => Promise<Fields> {
  const { resources, accounts } = service.subject;
  const rows = rowAndAncestors(within);
  const rowOf = async (name: string): Promise<Row> => {
    const known = rows.find(({ resource }) => resource === name);
    if (known) return known;
    const { parent } = factory.facts(name);
    const options = { by, parent: parent === undefined ? undefined : await rowOf(parent) };
    const row = await factory.create(name, {}, options);
    rows.push(row);
    return row;
  };
  const idFor = async (name: string, all: Named): Promise<string | undefined> => {
    const resourceOf = (param: string): string | undefined =>
      Object.keys(resources).find((each) => resources[each]?.idParam === param);
    const resource = resourceOf(name);
    if (resource) return (await rowOf(resource)).id;
    if (name !== 'user_id' || !accounts) return undefined;
    // Beside a row of an account, it names that account.
    const isParent = all.some(([each]) => resources[resourceOf(each) ?? '']?.parent === 'User');
    return isParent ? by.id : (await factory.user()).id;
  };

  return async (names, values) => {
    const filled = { ...values };
    for (const [name, schema] of names) {
      if (Object.hasOwn(values, name) || !name.endsWith('_id')) continue;
      if (schemas.validationError(randomUUID(), schema)) continue;
      const id = await idFor(name, names).catch((error: unknown) => {
        // The operation may not need the row, so it gets a generated value.
        if (error instanceof CannotArrange || error instanceof Rejected) return undefined;
        throw error;
      });
      if (id !== undefined) filled[name] = id;
    }
    return filled;
  };
}
