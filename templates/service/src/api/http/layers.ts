import type { Application } from 'express';

/** The parts of Express's routing stack that its types leave out. */
export interface Layer {
  /** Before router 2.3 it gives `true`, and leaves what it consumed in `path`. */
  match(path: string): boolean | { path: string };
  path?: string;
  route?: { methods: Record<string, boolean> };
  handle: { stack?: Layer[] };
}

export function layersOf(app: Application): Layer[] {
  return app.router.stack as unknown as Layer[];
}
