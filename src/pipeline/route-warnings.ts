// Hand-written routes that clash with what the service, or a standard, does at their paths.
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { listed } from '../diagnostics/listed.js';
import type { Files } from '../files.js';
import { RouteTable, type KnownRoute } from '../inject/route-table.js';
import type { Service } from '../model/service.js';
import { wrapOf } from '../model/standards/envelope.js';
import { SYSTEM_PATHS } from '../model/standards/own-paths.js';
import { publicPathsOf } from '../standards/view.js';
import { fixedShapeWarnings } from './fixed-shapes.js';

/** `scripts` are the user's, as they are on disk. */
export function routeWarnings(
  scripts: Files,
  service: Service,
  target: 'service' | 'app',
): Diagnostic[] {
  const isWrapped = wrapOf(service) !== 'none';
  if (target === 'app' && !isWrapped && publicPathsOf(service.standards).length === 0) return [];
  const { routes } = new RouteTable(scripts);
  const responding = routes.filter(({ passesOn }) => !passesOn);
  // A router that is mounted at a path, and its route there, are one cause.
  const hidden = new Map(
    responding.flatMap((route) => {
      const warning = route.isWhole && hiddenRoute(route, service, target);
      return warning ? [[route.path, warning]] : [];
    }),
  );
  return [
    ...responding.flatMap((route) => replacedOperations(route, service) ?? []),
    ...hidden.values(),
    ...(isWrapped ? fixedShapeWarnings(routes, scripts, service) : []),
  ];
}

function replacedOperations(
  route: KnownRoute,
  { operations, prefix }: Service,
): Diagnostic | undefined {
  const { method, path, isWhole, code, location } = route;
  if (operations.length === 0) return undefined;
  // What `use` mounts is mostly a router, whose routes are looked at one by one.
  if (method === 'USE' && !code) return undefined;
  if (!isWhole && !/\/\w/.test(path)) return undefined;
  // An unknown prefix is likely to be the service's, or none.
  const pattern = patternOf(
    `${isWhole ? '' : `{${prefix}}`}${path}${method === 'USE' ? '{/*rest}' : ''}`,
  );
  const names = operations
    .filter((each) => [each.method, 'ALL', 'USE'].includes(method) && pattern?.test(each.path))
    .map((each) => `${each.id} (${each.method} ${each.path})`);
  if (names.length === 0) return undefined;
  return diagnostic(
    'source/replaced-operation',
    location,
    `The route ${method} ${path} ${isWhole && code ? 'responds' : 'may respond'} in place of ${listed(names, 3)}, without the access rule and the validation of the spec.`,
    'Give the route another path. To change what an operation does, use a hook.',
  );
}

/** Matches the paths of operations, in which only a parameter of the route matches `{name}`. */
function patternOf(path: string): RegExp | undefined {
  const parts: Record<string, string> = { ':': '[^/]+', '*': '.+', '{': '(?:', '}': ')?' };
  const source = path.replace(
    /:\w+|\*\w*|[^\w/]/g,
    (token) => parts[token.charAt(0)] ?? `\\${token}`,
  );
  try {
    return new RegExp(`^${source}/?$`, 'i');
  } catch {
    // Express rejects such a path at start.
    return undefined;
  }
}

function hiddenRoute(
  { method, path, location }: KnownRoute,
  { standards }: Service,
  target: 'service' | 'app',
): Diagnostic | undefined {
  if (!['GET', 'ALL', 'USE'].includes(method)) return undefined;
  const plain = path.toLowerCase();
  const owner = standards.find((applied) => publicPathsOf([applied]).includes(plain));
  if (owner) return hiddenBy(owner.standard.id, path, location);
  if (target === 'app' || method === 'USE' || !SYSTEM_PATHS.includes(plain)) return undefined;
  const message = `The service serves GET ${path} itself, so this route never responds to it.`;
  return diagnostic('source/hidden-route', location, message, 'Give the route another path.');
}

export function hiddenBy(id: string, path: string, location: KnownRoute['location']): Diagnostic {
  return diagnostic(
    'source/hidden-route',
    location,
    `${id} serves GET ${path}, so this code no longer responds to it.`,
    `Remove it, or give ${id} another path, as in "config: { path: /internal${path} }".`,
  );
}
