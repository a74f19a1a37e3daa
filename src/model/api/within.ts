import type { Reporter } from '../reporter.js';
import type { Resource } from '../service.js';
import { resourceAndAncestors } from './access.js';

/** The path parameters that can name one of the resource's rows. */
export function pathNamesOf({ pathParam, idParam, key }: Resource): string[] {
  return key ? [pathParam, idParam, key.name] : [idParam];
}

/**
 * Checks that a custom operation's path names its row. Where a row has a key, `{post_id}` and, for
 * the innermost row, `{slug}` may stand for `{post_slug}`. Returns those that do.
 */
export function keyParamsOf(
  within: Resource,
  inPath: readonly string[],
  where: Reporter,
): Record<string, string> | undefined {
  const others: [string, string][] = [];
  // A key is unique only among one parent's rows, so the parent has to be named too.
  let isNeeded = true;
  for (const resource of resourceAndAncestors(within).toReversed()) {
    const { name, pathParam, key } = resource;
    const names = pathNamesOf(resource).filter((each) => resource === within || each !== key?.name);
    const used = names.find((each) => inPath.includes(each));
    if (isNeeded && used === undefined) {
      const message = `The route does not say which ${name} it is within.`;
      where.report('route/invalid', message, `Put {${pathParam}} in its path.`);
    }
    if (used !== undefined && used !== pathParam) others.push([pathParam, used]);
    isNeeded = used !== undefined && key !== undefined;
  }
  return others.length > 0 ? Object.fromEntries(others) : undefined;
}
