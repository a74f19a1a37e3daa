// Monitoring agents learn of routes and errors by watching Express's layers. Operations have their
// own router and the standards send their own errors, so both also pass through a dummy layer.
import { Router, type NextFunction, type Request, type Response } from 'express';
import type { Middleware } from '../runtime/chain.js';
import { contextOf } from '../runtime/request-context.js';
import type { Layer } from './layers.js';

const HANDLER = Symbol('route handler');

type RoutedRequest = Request & { [HANDLER]?: Middleware };

/** By path. Each is made on first use, to keep start fast. */
const routeLayers = new Map<string, Layer>();
const standardsLayer = layerOf(
  Router().use(function standards(req, _res, next) {
    next(contextOf(req).thrown);
  }),
);

/** Runs `handler` as the Express route of an operation's path, which has been matched already. */
export function runAsRoute(
  path: string,
  handler: Middleware,
  req: RoutedRequest,
  res: Response,
  next: NextFunction,
): void {
  let layer = routeLayers.get(path);
  if (!layer) routeLayers.set(path, (layer = layerOf(Router().all(expressPath(path), runHandler))));
  req[HANDLER] = handler;
  layer.handleRequest(req, res, next);
}

function runHandler(req: RoutedRequest, res: Response, next: NextFunction): void {
  // `routeStandards` treats a request with a `route` as a hand-written one.
  req.route = undefined;
  req[HANDLER]?.(req, res, next);
}

/** Shows agents the route of a request that a standard has rejected, and the error of a 5xx. */
export function showRejection(req: RoutedRequest, res: Response): void {
  const { operation } = contextOf(req);
  const show: Middleware = (_req, _res, next) => {
    if (res.statusCode >= 500) standardsLayer.handleRequest(req, res, ignore);
    next();
  };
  if (operation && !req[HANDLER]) runAsRoute(operation.path, show, req, res, ignore);
  else show(req, res, ignore);
}

/** Keeps agents from including a lookahead mount path in the names of routes. */
export function unnamed(pattern: RegExp): RegExp {
  return Object.assign(pattern, { toString: () => '/' });
}

/** `/files/{name}` as `/files/:name`. Express needs quotes if the end of a name is ambiguous. */
function expressPath(path: string): string {
  return path.replace(/(?:\{[^}]+\})+|[()[\]{}+?!:*\\]/g, (found, at: number) => {
    if (found.length === 1) return `\\${found}`;
    const name = found.slice(1, -1);
    const isPlain = /^[a-z_]\w*$/i.test(name) && /^($|[/.:-])/.test(path.slice(at + found.length));
    return `:${isPlain ? name : JSON.stringify(name)}`;
  });
}

function layerOf(router: Router): Layer {
  return router.stack[0] as unknown as Layer;
}

function ignore(): void {}
