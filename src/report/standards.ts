import type { Service } from '../model/service.js';
import { scopeCovers } from '../model/standards/selection.js';
import { wiringsOf, type WiredStandard } from '../model/standards/wiring.js';
import { deferredIn } from '../standards/deferred.js';
import type { ErrorFormat } from '../standards/features.js';
import type { WiringContext } from '../standards/standard.js';
import { featuresOf } from '../standards/view.js';

export interface StandardEntry {
  name: string;
  file: string;
  injection_points: string[];
  /** Paths and operation ids. For a scope set by access rules, everything that is public. */
  excludes: string[];
  /** Present when it applies only to these paths and operation ids. */
  includes?: string[];
  /** Present when its config names variables: the text of each such value, by its key. */
  variables?: Record<string, string>;
  /** Present when errors are not sent in the envelope. */
  format?: ErrorFormat['kind'];
  /** Present when bodies are wrapped without editing their sends, or not at all. */
  wrap?: 'runtime' | 'none';
  transforms: string;
}

/** Where the code is, as the report spells the paths. */
export interface Layout {
  target: WiringContext['target'];
  entry: string;
  middlewareDir: string;
}

/** The enabled standards, from outer to inner. */
export function standardEntries(service: Service, layout: Layout): StandardEntry[] {
  const allWirings = wiringsOf(service, layout.target);
  const ids = service.operations.map(({ id }) => id);
  return service.standards.map(({ standard, config, scope }) => {
    const wirings = allWirings.filter(({ applied }) => applied.standard === standard);
    const main = wirings.find(({ slot }) => slot !== 'outer' && slot !== 'effect') ?? wirings[0];
    const { resolver } = standard;
    const points = wirings.flatMap((wiring) => pointsOf(wiring, layout));
    const covers = (id: string): boolean => scopeCovers(scope, id);
    const isSelective = !scope.paths.include.includes('*');
    // Public operations are always listed in full, however they were selected.
    const left = isSelective && standard.scope !== 'access' ? [] : ids.filter((id) => !covers(id));
    const variables = deferredIn(config).map(
      ({ path, text }) => [path.slice(1).join('.'), text] as const,
    );
    const { errorFormat, wrap } = featuresOf([{ standard, config }]);
    return {
      name: standard.id,
      file: resolver
        ? `src/${resolver.file}`
        : `${layout.middlewareDir}/${main?.file ?? 'setup.ts'}`,
      injection_points: resolver ? ['src/env.ts (settings)'] : [...new Set(points)],
      excludes: [...scope.paths.exclude, ...left],
      includes: isSelective ? [...scope.paths.include, ...ids.filter(covers)] : undefined,
      variables: variables.length > 0 ? Object.fromEntries(variables) : undefined,
      format: errorFormat?.kind,
      wrap: wrap === 'sends' ? undefined : wrap,
      transforms: standard.transforms,
    };
  });
}

function pointsOf({ slot, applied }: WiredStandard, { entry, target }: Layout): string[] {
  const stack = `${entry} (middleware stack)`;
  const routes = 'each route (route standards)';
  if (slot === 'errors') return [`${entry} (error handler)`];
  if (slot === 'storage') return [`${entry} (storage and outbound calls)`];
  if (featuresOf([applied]).wrap === 'sends') return [stack, 'each JSON send (response wrap)'];
  if (slot === 'guard' && target === 'service') return [stack, routes];
  return slot === 'request' && applied.stage === 'route' ? [routes] : [stack];
}
