import type { Application, NextFunction, Request, Response } from 'express';
import type { Middleware } from '../runtime/chain.js';

/** The parts of Express's routing stack that its types leave out. */
export interface Layer {
  /** Before router 2.3, a match returns `true` and stores the matched prefix in `path`. */
  match(path: string): boolean | { path: string };
  path?: string;
  /** That of its function, as it was added. */
  name: string;
  /** Within a route, the method that it is for. */
  method?: string;
  route?: { methods: Record<string, boolean>; stack: Layer[] };
  handle: Middleware & { stack?: Layer[] };
  handleRequest(req: Request, res: Response, next: NextFunction): void;
}

export function layersOf(app: Application): Layer[] {
  return app.router.stack as unknown as Layer[];
}

/** The methods that the app's hand-written routes accept at the request's path. */
export function handWrittenMethods(req: Request): string[] {
  return layersAt(layersOf(req.app), req.path)
    .flatMap(({ route }) => Object.keys(route?.methods ?? {}))
    .filter((method) => method !== '_all')
    .map((method) => method.toUpperCase());
}

/** The routes and middleware that match a path, in order, also within mounted routers. */
export function layersAt(stack: readonly Layer[], path: string): Layer[] {
  return stack.flatMap((layer) => {
    const match = layer.match(path);
    if (!match) return [];
    const { path: consumed = '' } = match === true ? layer : match;
    const inner = layer.route ? undefined : layer.handle.stack;
    return inner ? layersAt(inner, path.slice(consumed.length) || '/') : [layer];
  });
}
