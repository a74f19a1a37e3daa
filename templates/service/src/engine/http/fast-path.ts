import type { Express, NextFunction, Request, Response } from 'express';
import { chain, isDirect } from '../runtime/chain.js';
import { supportReadyHeaders } from '../runtime/preformatted-headers.js';
import { layersOf } from './layers.js';

type Handle = (req: Request, res: Response, done: NextFunction) => void;

/**
 * Express's router does much bookkeeping for each layer, which the service's own need none of. So a
 * request that nothing else in the stack matches runs them directly. Any other takes the usual way.
 */
export function addShortcut(app: Express): void {
  const router = app.router as unknown as { handle: Handle };
  const usualWay = router.handle.bind(router);
  const stack = layersOf(app);
  const useReadyHeaders = supportReadyHeaders(app.response);
  const size = stack.length;
  const runOwn = chain(stack.map(({ handle }): unknown => handle).filter(isDirect));
  const others = stack.filter(({ handle }) => !isDirect(handle));

  const concernsOthers = (req: Request): boolean => {
    try {
      const { path } = req;
      return stack.length !== size || others.some((layer) => layer.match(path));
    } catch {
      // A path that cannot be read is for Express to answer.
      return true;
    }
  };

  router.handle = (req, res, done) => {
    if (concernsOthers(req)) return usualWay(req, res, done);
    req.baseUrl ??= '';
    req.originalUrl ??= req.url;
    useReadyHeaders(res);
    runOwn(req, res, done);
  };
}
