import { suggest } from '../../diagnostics/suggest.js';
import type { Specs } from '../../spec/types.js';
import { unplaced } from '../../standards/order.js';
import type { AppliedStandard, Scope } from '../../standards/standard.js';
import { ignoresAppliesTo, publicPathsOf } from '../../standards/view.js';
import type { ApiModel } from '../api/context.js';
import { quoted, type Reporter } from '../reporter.js';
import type { EnabledStandard } from './enabled.js';
import { ordered } from './order.js';
import { systemPathsOf } from './own-paths.js';
import { isPathEntry, matcher, Selection } from './selection.js';

/** Orders the enabled standards and resolves where each applies. */
export function applyStandards(
  enabled: readonly EnabledStandard[],
  specs: Specs,
  root: Reporter,
  api: ApiModel,
  target: 'service' | 'app',
): { standards: AppliedStandard[]; storageOrder: string[] } {
  const order = specs.transformations.data.composition_order;
  const known = specs.standards.map(({ id }) => id);
  const descriptors = enabled.map(({ standard }) => standard);
  const where = root.at('composition_order');
  const requestOrder = ordered(descriptors, order?.F_api ?? [], known, where.at('F_api'));
  const storageOrder = ordered(
    descriptors.map(unplaced),
    order?.F_persist ?? [],
    known,
    where.at('F_persist'),
  );
  const lastAhead = requestOrder.findLastIndex(({ perRoute }) => !perRoute);

  const publicPaths = [...systemPathsOf(target).flatMap(withAssets), ...publicPathsOf(enabled)];
  const standards = enabled.map((written): AppliedStandard => {
    const entry = ignoresAppliesTo(written.standard, target)
      ? { ...written, include: ['*'], exclude: [], exempt: [] }
      : written;
    warnOfUnmatched(entry, api);
    const { standard, config } = entry;
    const isAhead = target === 'app' || requestOrder.indexOf(standard) <= lastAhead;
    const scope = scopeOf(entry, api, publicPaths);
    return { standard, config, scope, stage: isAhead ? 'app' : 'route' };
  });
  standards.sort((a, b) => requestOrder.indexOf(a.standard) - requestOrder.indexOf(b.standard));
  return { standards, storageOrder: storageOrder.map(({ id }) => id) };
}

function scopeOf(
  { standard, include, exclude, exempt }: EnabledStandard,
  { prefix, operations }: ApiModel,
  publicPaths: string[],
): Scope {
  const isAccess = standard.scope === 'access';
  const skipped = isAccess || standard.skipsSystemPaths ? publicPaths : [];
  const selection = new Selection(include, exclude, prefix, [...skipped, ...exempt]);
  // An operation's access already reflects `applies_to`, and overrides it.
  return selection.scope(operations, isAccess ? ({ access }) => access !== 'public' : undefined);
}

function withAssets(path: string): string[] {
  return path === '/docs' || path === '/redoc' ? [path, `${path}/assets/*`] : [path];
}

function warnOfUnmatched(enabled: EnabledStandard, { operations, prefix }: ApiModel): void {
  const { standard, config, include, includeKey, exclude, where } = enabled;
  const selectors = [
    ...include.map((entry, index) => ({ entry, path: ['applies_to', includeKey, index] })),
    ...exclude.map((entry, index) => ({ entry, path: ['applies_to', 'exclude', index] })),
    ...(standard.selectors?.(config) ?? []).map(({ entry, path }) => ({
      entry,
      path: ['config', ...path],
    })),
  ];
  for (const { entry, path } of selectors) {
    if (isPathEntry(entry) || operations.some(matcher(entry, prefix))) continue;
    const ids = operations.map(({ id }) => id);
    const nearest = suggest(entry, ids);
    const message = `${quoted(entry)} matches no operation of this service.`;
    const remedy = nearest.startsWith('Did you mean')
      ? nearest
      : 'Remove it, unless it is meant for another service that shares this file.';
    where.at(...path).report('standard/no-match', message, remedy);
  }
}
