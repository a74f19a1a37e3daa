import type { Request } from 'express';
import { layersOf, type Layer } from './layers.js';

/** The methods that the app's own Express routes take at the request's path. */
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
