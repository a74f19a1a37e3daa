import { mayRead } from './access.js';
import type { CoreEnv } from './core-env.js';
import { runHook, type Hooks } from './hooks.js';
import { reject } from './input-checks.js';
import type { Include } from './read-rows.js';
import { idsIn } from './references.js';
import type { AnyRow, Resource, ResourceTypes } from './resource.js';
import { findRowContexts, type RowContext } from './row-context.js';

const MAX_DEPTH = 2;
/** Lists of lists multiply: 100 rows with 100 references each, and those again, are a million. */
const MAX_EMBEDDED = 20_000;

export interface Relation {
  field: string;
  resource: Resource;
  /** Those of the resource that is referred to. */
  hooks?: object;
}

/** By a resource's name, and then by the name that `include` takes. */
export type Relations = Readonly<Record<string, Readonly<Record<string, Relation>>>>;

/** What the repository of a resource with references adds. */
export interface Including<Stored, Related> {
  /**
   * Copies of the rows with those that they refer to, in one query for each name.
   * @example const [task] = await env.store.task.include(tasks, 'assignee');
   */
  include<Name extends keyof Related>(
    rows: readonly Stored[],
    ...names: Name[]
  ): Promise<(Omit<Stored, Name> & Pick<Related, Name>)[]>;
}

type Plan = Map<string, { relation: Relation; below: Plan }>;

/** Embeds what a GET of each referred row would return to this caller, hooks included. */
export function includeBy(relations: Relations): Include {
  return async (env, resource, rows, paths) => {
    const plan = planOf(relations, resource, paths);
    const copies = await embed(env, rows, plan);
    if (countEmbedded(copies, plan) > MAX_EMBEDDED) {
      reject('query', ['include'], `must not embed over ${MAX_EMBEDDED} rows`, 'too_many');
    }
    return copies;
  };
}

/** The row for an id, or the rows for a list. One that is missing is null, or is left out. */
export function embedded<Row>(ids: unknown, rows: ReadonlyMap<unknown, Row>): Row | Row[] | null {
  return Array.isArray(ids) ? ids.flatMap((id) => rows.get(id) ?? []) : (rows.get(ids) ?? null);
}

function planOf(relations: Relations, root: Resource, paths: string): Plan {
  const plan: Plan = new Map();
  for (const names of paths.split(',').map((path) => path.split('.'))) {
    if (names.length > MAX_DEPTH) {
      reject('query', ['include'], `must not be over ${MAX_DEPTH} references deep`, 'too_deep');
    }
    let [level, resource] = [plan, root];
    for (const name of names) {
      const known = new Map(Object.entries(relations[resource.name] ?? {}));
      const relation = known.get(name);
      if (!relation) {
        const choices = JSON.stringify([...known.keys()]);
        const message = `must name references of ${resource.name}: ${choices}`;
        return reject('query', ['include'], message, 'not_allowed');
      }
      const step = level.get(name) ?? { relation, below: new Map() as Plan };
      level.set(name, step);
      [level, resource] = [step.below, relation.resource];
    }
  }
  return plan;
}

async function embed(env: CoreEnv, rows: readonly AnyRow[], plan: Plan): Promise<AnyRow[]> {
  const copies = rows.map((row): Record<string, unknown> => ({ ...row }));
  for (const [name, { relation, below }] of plan) {
    const found = await findRowContexts(env, relation.resource, idsIn(rows, relation.field));
    const readable: AnyRow[] = [];
    for (const context of found.values()) {
      if (await isReadable(env, relation, context)) readable.push(context.row);
    }
    const byId = new Map((await embed(env, readable, below)).map((row) => [row.id, row]));
    for (const row of copies) row[name] = embedded(row[relation.field], byId);
  }
  return copies as AnyRow[];
}

async function isReadable(env: CoreEnv, relation: Relation, context: RowContext): Promise<boolean> {
  const hooks = (relation.hooks ?? {}) as Hooks<CoreEnv, ResourceTypes>;
  const { row, parent } = context;
  return (
    mayRead(env.caller, context) &&
    !(await runHook(env, hooks, 'beforeGet', parent, { row })) &&
    !(await runHook(env, hooks, 'afterGet', parent, { row }))
  );
}

function countEmbedded(rows: readonly AnyRow[], plan: Plan): number {
  let count = 0;
  for (const [name, { below }] of plan) {
    const inner = rows.flatMap((row) => (row[name] ?? []) as AnyRow | AnyRow[]);
    count += inner.length + countEmbedded(inner, below);
  }
  return count;
}
