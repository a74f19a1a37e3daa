import type { Request } from 'express';

/** The parts of Express's routing stack that its types leave out. */
interface Layer {
  match(path: string): boolean;
  /** What the last `match` consumed. */
  path: string;
  route?: { methods: Record<string, boolean> };
  handle: { stack?: Layer[] };
}

/** The methods that the app's own Express routes take at the request's path. */
export function handWrittenMethods(req: Request): string[] {
  return methodsIn(req.app.router.stack as unknown as Layer[], req.path);
}

function methodsIn(stack: readonly Layer[], path: string): string[] {
  return stack.flatMap((layer) => {
    if (!layer.match(path)) return [];
    if (!layer.route)
      return methodsIn(layer.handle.stack ?? [], path.slice(layer.path.length) || '/');
    const methods = Object.keys(layer.route.methods).filter((method) => method !== '_all');
    return methods.map((method) => method.toUpperCase());
  });
}
