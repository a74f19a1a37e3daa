import type { Express } from 'express';
import type { HttpRequest } from '../../src/verify/protocol.js';

/** The parts of an Express router that its types leave out. */
interface Router {
  stack: { route?: { path: unknown; methods: Record<string, boolean> } }[];
}

interface Mounting {
  use(this: Router | { router: Router }, ...values: unknown[]): unknown;
}

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];

/** Records where routers are mounted, which Express does not. Returns a route lister. */
export function watchMounts(express: {
  application: Mounting;
  Router: { prototype: Mounting };
}): (app: Express) => HttpRequest[] {
  const mounts = new WeakMap<Router, { prefix: string; router: Router }[]>();
  for (const prototype of [express.application, express.Router.prototype]) {
    const { use } = prototype;
    prototype.use = function (...values) {
      const [first] = values.flat(Infinity);
      const prefixes = typeof first === 'function' ? [''] : pathsIn(values[0]);
      const owner = 'router' in this ? this.router : this;
      for (const handler of values.flat(Infinity) as (Partial<Router> & { router?: Router })[]) {
        // `app.use` passes a router on to `app.router.use`, but wraps a sub-app first.
        const router = 'router' in this ? handler?.router : handler?.stack && (handler as Router);
        if (!router) continue;
        mounts.set(owner, [
          ...(mounts.get(owner) ?? []),
          ...prefixes.map((prefix) => ({ prefix, router })),
        ]);
      }
      return use.apply(this, values);
    };
  }

  const routesIn = (router: Router, prefix: string): HttpRequest[] => [
    ...router.stack.flatMap(({ route }) =>
      METHODS.filter(
        (method) => route?.methods._all || route?.methods[method.toLowerCase()],
      ).flatMap((method) =>
        pathsIn(route?.path).map((path) => ({ method, path: prefix + path || '/' })),
      ),
    ),
    ...(mounts.get(router) ?? []).flatMap((each) => routesIn(each.router, prefix + each.prefix)),
  ];
  return (app) => routesIn(app.router as unknown as Router, '');
}

/** A sample path for each pattern. Regular expressions are skipped. */
function pathsIn(patterns: unknown): string[] {
  return [patterns]
    .flat(Infinity)
    .filter((pattern) => typeof pattern === 'string')
    .map((pattern) =>
      pattern.replace(
        /\\(.)|[{}]|([:*](?:"[^"]*"|[\w$]+))/g,
        (_, escaped?: string, name?: string) => escaped ?? (name ? '1' : ''),
      ),
    )
    .map((path) => encodeURI(path.replace(/\/$/, '')));
}
