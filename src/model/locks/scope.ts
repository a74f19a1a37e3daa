import { listed } from '../../diagnostics/listed.js';
import type { Standard } from '../../standards/standard.js';
import { ignoresAppliesTo } from '../../standards/view.js';
import type { EnabledStandard } from '../standards/enabled.js';
import { systemPathsOf } from '../standards/own-paths.js';
import { isPathEntry, matcher, Selection } from '../standards/selection.js';
import type { Subject } from './deviations.js';
import type { Deviation } from './types.js';

type Entries = Pick<EnabledStandard, 'include' | 'exclude' | 'exempt' | 'includeKey'>;

/**
 * What `required` covers and `actual` does not. Operations are compared one by one. Hand-written
 * routes are unknown here, so paths are compared as patterns, and a doubt counts as a loss.
 */
export function narrowings(
  required: Entries,
  actual: Entries,
  standard: Standard,
  { service, target }: Subject,
): Deviation[] {
  if (ignoresAppliesTo(standard, target)) return [];
  const { scope, skipsSystemPaths } = standard;
  const { prefix } = service;
  const selection = new Selection(required.include, required.exclude, prefix);
  const operations = service.operations.filter((operation) => selection.covers(operation));
  const skipped = scope === 'access' || skipsSystemPaths ? systemPathsOf(target) : [];
  const exempt = [...required.exclude, ...required.exempt, ...skipped];
  const paths = required.include.filter((entry) => isPathEntry(entry) && !isWithin(entry, exempt));

  const included = new Selection(actual.include, [], prefix);
  const opensPaths = (entry: string): boolean =>
    isPathEntry(entry) && !isWithin(entry, exempt) && paths.some((each) => mayOverlap(entry, each));
  const lostPaths = [
    ...paths.filter((entry) => !isWithin(entry, actual.include)),
    ...actual.exempt.filter(opensPaths),
  ];
  const lost = [
    ...operations.filter((operation) => !included.covers(operation)).map(({ id }) => id),
    ...lostPaths.map((entry) => (entry === '*' ? 'routes written by hand' : entry)),
  ];
  const includePath = ['applies_to', actual.includeKey];
  const deviations: Deviation[] =
    lost.length > 0
      ? [{ aspect: 'include', what: `leaves out ${listed(lost)}`, path: includePath }]
      : [];

  actual.exclude.forEach((entry, index) => {
    if (!opensPaths(entry) && !operations.some(matcher(entry, prefix))) return;
    const path = ['applies_to', 'exclude', index];
    deviations.push({ aspect: `exclude ${entry}`, what: `excludes ${entry}`, path });
  });
  return deviations;
}

/** Whether one of `entries` matches every path that `pattern` does. Only a `*` matches its `*`. */
function isWithin(pattern: string, entries: string[]): boolean {
  const path = pattern === '*' ? '/*' : pattern;
  return entries.filter(isPathEntry).some((entry) => matcher(entry, '')({ id: '', path }));
}

/** Two patterns are certainly apart only if they differ before the first wildcard or parameter. */
function mayOverlap(one: string, other: string): boolean {
  const [a = '', b = ''] = [one, other].map((each) => each.toLowerCase().split(/[*{:]/)[0]);
  return a.startsWith(b) || b.startsWith(a);
}
