import type { Application, Request, Response } from 'express';
import { ServiceError } from './service-error.js';

type Done = (error?: unknown) => void;
type Handle = (this: Application, req: Request, res: Response, done?: Done) => void;
type FinalHandler = (error: unknown, req: Request, res: Response) => void;

const ownHandles = new WeakMap<Application, Handle>();
const SETTING = 'final handler';

/**
 * Answers what nothing in the app has: errors and unknown routes. It takes the place of Express's
 * last resort rather than joining the stack, so it also follows routes that are attached later.
 * Setting it again replaces it.
 */
export function setFinalHandler(app: Application, answer: FinalHandler): void {
  app.set(SETTING, answer);
  const target = app as Application & { handle: Handle };
  const handle = ownHandles.get(app) ?? target.handle;
  ownHandles.set(app, handle);
  target.handle = (req, res, parentDone) => {
    const done: Done = (error) => {
      if (!error && res.headersSent) return;
      answer(error ?? new ServiceError({ code: 'route/not_found' }), req, res);
    };
    handle.call(app, req, res, parentDone ?? done);
  };
}

/** Responds with `error` at once, without its passing through the rest of the app. */
export function sendFinalError(error: unknown, req: Request, res: Response): void {
  (req.app.get(SETTING) as FinalHandler)(error, req, res);
}
