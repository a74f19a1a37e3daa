import { RequestError, ServiceError } from '../runtime/service-error.js';
import { allowsCollection, findParent } from './access.js';
import { forbidden } from './common-errors.js';
import type { CoreEnv } from './core-env.js';
import type { Hooks } from './hooks.js';
import type { Input, Operation, Params } from './operation.js';
import type { Resource, ResourceTypes } from './resource.js';
import { err, ok, type Result } from './result.js';
import { create } from './write-rows.js';

/** An item that did not pass validation arrives as its error. */
export type BatchOperation<Env extends CoreEnv, Row> = Operation<
  Env,
  Result<Row>[],
  Input<Result<Params>[]>
>;

/** Creates each item in a transaction of its own, so that one failure undoes no other. */
export function batch<Env extends CoreEnv, Types extends ResourceTypes>(
  resource: Resource<Types>,
  hooks: Hooks<Env, Types>,
): BatchOperation<Env, Types['row']> {
  const createOne = create(resource, hooks);
  return async (env, input) => {
    const access = resource.access.create;
    const parent = await findParent(env, resource, access, input.params);
    if (!parent.ok) return parent;
    if (!allowsCollection(access, env.caller, parent.value)) return err(forbidden());

    const outcomes: Result<Types['row']>[] = [];
    for (const item of input.body) {
      env.signal?.throwIfAborted();
      try {
        outcomes.push(item.ok ? await createOne(env, { ...input, body: item.value }) : item);
      } catch (thrown) {
        if (thrown instanceof RequestError) throw thrown;
        // Earlier items are already stored, so the response must list them whatever failed here.
        const isKnown = thrown instanceof ServiceError;
        if (!isKnown) env.logger.error({ err: thrown }, 'an item of a batch failed');
        outcomes.push(err(isKnown ? thrown.error : { code: 'internal/error' }));
      }
    }
    return ok(outcomes);
  };
}
