import type { Application, Request, Response } from 'express';
import { ServiceError } from './service-error.js';

type Done = (error?: unknown) => void;
type Handle = (this: Application, req: Request, res: Response, done?: Done) => void;
export type FinalHandler = (error: unknown, req: Request, res: Response) => void;

const originalHandles = new WeakMap<Application, Handle>();
const SETTING = 'final handler';

/**
 * Sets the handler for unhandled errors and unknown routes. It replaces Express's final handler
 * instead of joining the stack, so it also comes after routes that are added later. A second call
 * replaces the first handler. A request that `covers` rejects is left to Express.
 */
export function setFinalHandler(
  app: Application,
  handler: FinalHandler,
  covers?: (req: Request) => boolean,
): void {
  app.set(SETTING, handler);
  const target = app as Application & { handle: Handle };
  const handle = originalHandles.get(app) ?? target.handle;
  originalHandles.set(app, handle);
  target.handle = (req, res, parentDone) => {
    const done: Done = (error) => {
      if (!error && res.headersSent) return;
      handler(error ?? new ServiceError({ code: 'route/not_found' }), req, res);
    };
    handle.call(app, req, res, parentDone ?? (covers?.(req) === false ? undefined : done));
  };
}

/** Responds with `error` at once, skipping the rest of the app's stack. */
export function sendFinalError(error: unknown, req: Request, res: Response): void {
  (req.app.get(SETTING) as FinalHandler)(error, req, res);
}
