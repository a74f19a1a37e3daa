import type { CodedError } from '../runtime/service-error.js';
import type { CoreEnv } from './core-env.js';
import { runHook, type Hooks } from './hooks.js';
import { reject } from './input-checks.js';
import type { ListQuery } from './list-query.js';
import type { ResourceTypes } from './resource.js';
import type { Err } from './result.js';
import type { RowContext } from './row-context.js';

const EVERY_KEY = Symbol('every key');

/**
 * Runs `beforeList`. A hook that looks for a filter in `where`, and never at `and`, may mean to
 * forbid that filter. Unless it sets one itself, an operator on that field is rejected.
 */
export async function runBeforeList<Env extends CoreEnv, Types extends ResourceTypes>(
  env: Env,
  hooks: Hooks<Env, Types>,
  parent: RowContext | undefined,
  { where, and }: ListQuery,
): Promise<Err<CodedError> | undefined> {
  if (and.length === 0) return runHook(env, hooks, 'beforeList', parent, { where, and });
  const [inWhere, inAnd] = [new Set<unknown>(), new Set<unknown>()];
  const event = { where: watched(where, inWhere), and: watched(and, inAnd) };
  const rejection = await runHook(env, hooks, 'beforeList', parent, event);
  if (rejection || inAnd.size > 0) return rejection;
  const fields = new Set(and.flatMap((condition) => Object.keys(condition)));
  const unchecked = [...fields].filter(
    (field) => (inWhere.has(field) || inWhere.has(EVERY_KEY)) && where[field] === undefined,
  );
  if (unchecked.length > 0) reject('query', unchecked, 'takes no operator here', 'not_allowed');
  return undefined;
}

/** The same object, but it adds each key that is looked for, or deleted, to `keys`. */
function watched<Target extends object>(target: Target, keys: Set<unknown>): Target {
  return new Proxy(target, {
    get: (_, key): unknown => keys.add(key) && Reflect.get(target, key),
    has: (_, key) => keys.add(key) && Reflect.has(target, key),
    getOwnPropertyDescriptor: (_, key) =>
      keys.add(key) && Reflect.getOwnPropertyDescriptor(target, key),
    ownKeys: () => keys.add(EVERY_KEY) && Reflect.ownKeys(target),
    deleteProperty: (_, key) => keys.add(key) && Reflect.deleteProperty(target, key),
  });
}
