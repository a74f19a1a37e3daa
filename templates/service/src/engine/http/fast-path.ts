// All that FAST_PATH=off turns off starts here. None of it changes a response.
import { IncomingMessage, type ServerOptions } from 'node:http';
import type { Express, NextFunction, Request, Response } from 'express';
import { chain, isDirect } from '../runtime/chain.js';
import { fastResponseClass, type FastResponse } from './fast-response.js';
import { layersOf } from './layers.js';
import { fastJson } from './send-json.js';

export type ServerClasses = Required<Pick<ServerOptions, 'IncomingMessage' | 'ServerResponse'>>;
type Handle = (req: Request, res: Response & FastResponse, done: NextFunction) => void;

/** Undefined if this version of Node cannot run the fast path. */
export function fastPathClasses(): ServerClasses | undefined {
  const ServerResponse = fastResponseClass();
  class AppRequest extends IncomingMessage {}
  return ServerResponse && { IncomingMessage: AppRequest, ServerResponse };
}

/**
 * Express swaps the prototype of each request and response, which costs most of its speed. The swap
 * does nothing once the server creates them with the app's prototypes.
 */
export function enableFastPath(app: Express, classes: ServerClasses): void {
  const request: unknown = Object.setPrototypeOf(classes.IncomingMessage.prototype, app.request);
  const response = Object.setPrototypeOf(classes.ServerResponse.prototype, app.response) as object;
  Object.assign(response, { json: fastJson(app) });
  Object.assign(app, { request, response });
  bypassRouter(app);
}

/**
 * Express's router does bookkeeping for each layer that the service's own layers do not need. So a
 * request that matches no other layer runs them directly, and gets preformatted headers.
 */
function bypassRouter(app: Express): void {
  const router = app.router as unknown as { handle: Handle };
  const expressHandle = router.handle.bind(router);
  const stack = layersOf(app);
  const size = stack.length;
  const runDirect = chain(stack.map(({ handle }): unknown => handle).filter(isDirect));
  const others = stack.filter(({ handle }) => !isDirect(handle));
  const needsRouter = (req: Request): boolean => {
    try {
      const { path } = req;
      return stack.length !== size || others.some((layer) => layer.match(path));
    } catch {
      // Express has its own response for a malformed path.
      return true;
    }
  };

  router.handle = (req, res, done) => {
    if (needsRouter(req)) return expressHandle(req, res, done);
    req.baseUrl ??= '';
    req.originalUrl ??= req.url;
    // A header that is set already may be one that a standard has to replace.
    if (res.getHeaderNames().length === 0) res.preformatted = '';
    runDirect(req, res, done);
  };
}
