import type { Request } from 'express';

/** The parts of Express's routing stack that its types leave out. */
interface Layer {
  /** Before router 2.3 it gives `true`, and leaves what it consumed in `path`. */
  match(path: string): boolean | { path: string };
  path?: string;
  route?: { methods: Record<string, boolean> };
  handle: { stack?: Layer[] };
}

/** The methods that the app's own Express routes take at the request's path. */
export function handWrittenMethods(req: Request): string[] {
  return methodsIn(req.app.router.stack as unknown as Layer[], req.path);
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
