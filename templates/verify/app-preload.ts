// `verify --app` loads this first in each Node process of the start command. It lists the app's
// routes, which Express does not keep in full, and says on which port the app listens.
import { Server, type IncomingMessage, type ServerResponse } from 'node:http';
import { createRequire } from 'node:module';

/** The parts of Express 4 and 5 that their types leave out. */
interface Router {
  stack: Layer[];
}

interface Layer {
  route?: { path: unknown; methods: Record<string, boolean> };
}

interface App {
  _router?: Router;
  router: Router;
  handle(this: App, req: IncomingMessage, res: ServerResponse, next?: unknown): unknown;
}

interface Mounting {
  use(this: App | Router, ...values: unknown[]): unknown;
}

const { STDGEN_ENTRY: entry = '', STDGEN_MARK: mark = '' } = process.env;
const mounts = new WeakMap<App | Router, { prefix: string; child: App | Router }[]>();

function isApp(value: unknown): value is App {
  return typeof value === 'function' && 'handle' in value && 'set' in value;
}

function routerOf(owner: App | Router): Router | undefined {
  if (!isApp(owner)) return owner;
  return 'lazyrouter' in owner ? owner._router : owner.router;
}

/** Regular expressions are left out. */
function textsIn(paths: unknown): string[] {
  return [paths].flat(Infinity).filter((path) => typeof path === 'string');
}

function watchMounts(prototype: Mounting): void {
  const { use } = prototype;
  prototype.use = function (...values) {
    const handlers = values.flat(Infinity);
    const prefixes = typeof handlers[0] === 'function' ? [''] : textsIn(values[0]);
    // `app.use` passes a router on to its own router's `use`, but wraps a sub-app first.
    const children = handlers.filter(
      (each): each is App | Router => isApp(each) || (!isApp(this) && !!(each as Router)?.stack),
    );
    const added = prefixes.flatMap((prefix) => children.map((child) => ({ prefix, child })));
    mounts.set(this, [...(mounts.get(this) ?? []), ...added]);
    return use.apply(this, values);
  };
}

function routesIn(owner: App | Router, prefix: string, above: unknown[]): string[] {
  const router = routerOf(owner);
  if (!router || above.includes(router)) return [];
  const own = router.stack.flatMap(({ route }) => (route?.methods.get ? textsIn(route.path) : []));
  const mounted = [...new Set([router, owner])].flatMap((each) => mounts.get(each) ?? []);
  return [
    ...own.map((path) => (path === '/' && prefix) || prefix + path),
    ...mounted.flatMap((each) =>
      routesIn(each.child, prefix + each.prefix.replace(/\/$/, ''), [...above, router]),
    ),
  ];
}

function serveRoutes(): void {
  const express = createRequire(entry)('express') as {
    application: App & Mounting;
    Router: Partial<Mounting> & { prototype: Mounting };
  };
  const { application, Router } = express;
  watchMounts(application);
  watchMounts(Router.use ? (Router as Mounting) : Router.prototype);
  const { handle } = application;
  application.handle = function (req, res, next) {
    if (req.url !== `/${mark}`) return handle.call(this, req, res, next);
    return res.end(JSON.stringify({ [mark]: routesIn(this, '', []) }));
  };
}

function announcePorts(): void {
  const { listen } = Server.prototype;
  Server.prototype.listen = function (this: Server, ...values: unknown[]) {
    this.once('listening', () => {
      const { port } = this.address() as { port?: number };
      if (port && this.listeners('request').some(isApp)) console.log(`${mark} port ${port}`);
    });
    return listen.apply(this, values as [unknown]);
  };
}

announcePorts();
try {
  serveRoutes();
} catch {
  // If Express is not installed, the app's own error says so better.
}
