import type { FieldProblem } from '../runtime/service-error.js';
import { mayRead } from './access.js';
import type { CoreEnv } from './core-env.js';
import type { Resource } from './resource.js';
import { findRowContext, type RowContext } from './row-context.js';

/**
 * A reference must name a row that the caller may read, under the same parents where the two
 * resources share any. All failures look alike, so that nobody can probe for other people's ids.
 */
export async function brokenReferences(
  env: CoreEnv,
  resource: Resource,
  values: Readonly<Record<string, unknown>>,
  context: RowContext | undefined,
): Promise<FieldProblem[]> {
  const problems: FieldProblem[] = [];
  for (const [field, target] of Object.entries(resource.references?.() ?? {})) {
    const id = Object.hasOwn(values, field) ? values[field] : null;
    const unchanged = context?.resource === resource && context.row[field] === id;
    if (typeof id !== 'string' || unchanged) continue;

    if ('accounts' in target) {
      const account = await env.storage.repository(target.accounts).find(id);
      if (!account) problems.push({ in: 'body', field, message: 'names no User' });
      continue;
    }
    const params: Record<string, string> = {};
    for (let at = context; at; at = at.parent) params[at.resource.idParam] = at.row.id;
    const found = await findRowContext(env, target, { ...params, [target.idParam]: id });
    if (!found || !mayRead(env.caller, found)) {
      problems.push({ in: 'body', field, message: `names no ${target.name}` });
    }
  }
  return problems;
}
