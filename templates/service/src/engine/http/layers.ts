import type { Application, NextFunction, Request, Response } from 'express';

/** The parts of Express's routing stack that its types leave out. */
export interface Layer {
  /** Before router 2.3 it gives `true`, and leaves what it consumed in `path`. */
  match(path: string): boolean | { path: string };
  path?: string;
  route?: { methods: Record<string, boolean> };
  handle: { stack?: Layer[] };
  handleRequest(req: Request, res: Response, next: NextFunction): void;
}

export function layersOf(app: Application): Layer[] {
  return app.router.stack as unknown as Layer[];
}
