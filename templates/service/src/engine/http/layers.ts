import type { Application, NextFunction, Request, Response } from 'express';

/** The parts of Express's routing stack that its types leave out. */
export interface Layer {
  /** Before router 2.3, a match returns `true` and stores the matched prefix in `path`. */
  match(path: string): boolean | { path: string };
  path?: string;
  route?: { methods: Record<string, boolean> };
  handle: { stack?: Layer[] };
  handleRequest(req: Request, res: Response, next: NextFunction): void;
}

export function layersOf(app: Application): Layer[] {
  return app.router.stack as unknown as Layer[];
}

/** The methods that the app's hand-written routes accept at the request's path. */
export function handWrittenMethods(req: Request): string[] {
  return methodsIn(layersOf(req.app), req.path);
}

function methodsIn(stack: readonly Layer[], path: string): string[] {
  return stack.flatMap((layer) => {
    const match = layer.match(path);
    if (!match) return [];
    const { path: consumed = '' } = match === true ? layer : match;
    if (!layer.route)
      return methodsIn(layer.handle.stack ?? [], path.slice(consumed.length) || '/');
    const methods = Object.keys(layer.route.methods).filter((method) => method !== '_all');
    return methods.map((method) => method.toUpperCase());
  });
}
