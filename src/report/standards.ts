import type { Service } from '../model/service.js';
import type { AppliedStandard, Wiring, WiringContext } from '../standards/standard.js';

export interface StandardEntry {
  name: string;
  file: string;
  injection_points: string[];
  /** Paths and operation ids. For `auth`, all that needs no token. */
  excludes: string[];
  /** Present when it applies only to these paths and operation ids. */
  includes?: string[];
  transforms: string;
}

/** Where the code stands, by the paths that the report uses. */
export interface Layout {
  target: WiringContext['target'];
  entry: string;
  middlewareDir: string;
}

/** The enabled standards, from outer to inner. */
export function standardEntries(service: Service, layout: Layout): StandardEntry[] {
  return service.standards.map((applied) => {
    const { standard, scope } = applied;
    // Only the files and slots are read here, and they do not depend on scopes.
    const wirings = standard.wire(applied, {
      service,
      target: layout.target,
      scopeOf: () => scope,
    });
    const main = wirings.find(({ slot }) => slot !== 'outer' && slot !== 'effect') ?? wirings[0];
    const points = wirings.flatMap(({ slot }) => pointsOf(slot, applied, layout));
    const only = 'only' in scope.operations ? scope.operations.only : undefined;
    const except = 'except' in scope.operations ? scope.operations.except : [];
    const isAuth = standard.id === 'auth';
    return {
      name: standard.id,
      file: `${layout.middlewareDir}/${main?.file ?? 'setup.ts'}`,
      injection_points: [...new Set(points)],
      excludes: isAuth ? exemptFromAuth(service, applied) : [...scope.paths.exclude, ...except],
      includes: includesOf(applied, isAuth ? undefined : only),
      transforms: standard.transforms,
    };
  });
}

function includesOf({ scope }: AppliedStandard, only: string[] | undefined): string[] | undefined {
  const { include } = scope.paths;
  if (include.includes('*') || include.includes('/*')) return undefined;
  return [...include, ...(only ?? [])];
}

function pointsOf(
  slot: Wiring['slot'],
  applied: AppliedStandard,
  { entry, target }: Layout,
): string[] {
  const stack = `${entry} (middleware stack)`;
  const routes = 'each route (route standards)';
  if (slot === 'errors') return [`${entry} (error handler)`];
  if (slot === 'storage') return [`${entry} (storage and outbound calls)`];
  if (applied.standard.id === 'response_format') return [stack, 'each JSON send (response wrap)'];
  if (slot === 'guard' && target === 'service') return [stack, routes];
  return slot === 'request' && applied.stage === 'route' ? [routes] : [stack];
}

function exemptFromAuth({ operations }: Service, { scope }: AppliedStandard): string[] {
  const only = 'only' in scope.operations;
  const listed = new Set(
    'only' in scope.operations ? scope.operations.only : scope.operations.except,
  );
  const exempt = operations.filter(
    ({ id, access }) => access === 'public' || listed.has(id) !== only,
  );
  return [...new Set([...scope.paths.exclude, ...exempt.map(({ id }) => id)])];
}
