import type { FieldProblem } from '../runtime/service-error.js';
import { mayRead } from './access.js';
import type { CoreEnv } from './core-env.js';
import type { Params } from './operation.js';
import type { Resource } from './resource.js';
import { findRowContexts, type RowContext } from './row-context.js';

/**
 * A reference must name a row that the caller may read, under the same parents where the two
 * resources share any. All failures look alike, so that nobody can probe for other people's ids.
 */
export async function brokenReferences(
  env: CoreEnv,
  resource: Resource,
  values: Params,
  context: RowContext | undefined,
): Promise<FieldProblem[]> {
  const problems: FieldProblem[] = [];
  for (const [field, target] of Object.entries(resource.references?.() ?? {})) {
    const stored = new Set(context?.resource === resource ? idsIn([context.row], field) : []);
    const added = idsIn([values], field).filter((id) => !stored.has(id));
    const found = await findRowContexts(env, target, added);
    // Any account can be named, though only its owner may read it.
    const fits = (row: RowContext | undefined): boolean =>
      !!row && (target.isAccount || (mayRead(env.caller, row) && hasSameParents(row, context)));
    if (added.every((id) => fits(found.get(id)))) continue;
    problems.push({ in: 'body', field, message: `names no ${target.name}`, code: 'not_found' });
  }
  return problems;
}

/** The distinct ids that a reference, or a list of them, holds in these rows. */
export function idsIn(rows: readonly Params[], field: string): string[] {
  const values = rows.flatMap((row) => (Object.hasOwn(row, field) ? row[field] : []));
  return [...new Set(values.filter((id) => typeof id === 'string'))];
}

function hasSameParents(target: RowContext, own: RowContext | undefined): boolean {
  for (let above = target.parent; above; above = above.parent) {
    for (let at = own; at; at = at.parent) {
      if (at.resource === above.resource && at.row.id !== above.row.id) return false;
    }
  }
  return true;
}
