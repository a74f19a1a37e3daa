import type { Response } from 'express';
import type { Middleware } from '../engine/runtime/chain.js';
import type { Interceptor } from '../engine/runtime/platform.js';
import { contextOf } from '../engine/runtime/request-context.js';
import { ServiceError } from '../engine/runtime/service-error.js';

export interface TimeoutOptions {
  milliseconds: number;
}

/** Responds with 504 if the response has not begun in time, and aborts the request's signal. */
export function timeout({ milliseconds }: TimeoutOptions): Middleware {
  return (req, res, next) => {
    const context = contextOf(req);
    if (context.signal) return next();
    const controller = new AbortController();
    context.signal = controller.signal;
    const timer = setTimeout(() => {
      if (res.headersSent) return;
      const error = new ServiceError({ code: 'service/timeout' });
      // The pipeline sends this error at once, however far the request has got.
      next(error);
      ignoreLateResponse(res);
      controller.abort(error);
    }, milliseconds).unref();
    // Not on 'close': the deadline still applies after the client has disconnected.
    res.on('finish', () => clearTimeout(timer));
    next();
  };
}

/** Gives up on a storage or outbound call after the same time, or when its request does. */
export function callTimeout({ milliseconds }: TimeoutOptions): Interceptor {
  return ({ signal: outer }, proceed) =>
    new Promise((resolve, reject) => {
      outer?.throwIfAborted();
      const controller = new AbortController();
      const release = (): void => {
        clearTimeout(timer);
        outer?.removeEventListener('abort', giveUp);
      };
      const giveUp = (): void => {
        release();
        controller.abort(outer?.reason ?? new ServiceError({ code: 'service/timeout' }));
        reject(controller.signal.reason);
      };
      const timer = setTimeout(giveUp, milliseconds);
      outer?.addEventListener('abort', giveUp);
      proceed(controller.signal).finally(release).then(resolve, reject);
    });
}

/** A handler that responds after the 504 would throw, which in a callback crashes the process. */
function ignoreLateResponse(res: Response): void {
  const ignore = (): Response => res;
  Object.assign(res, {
    status: ignore,
    setHeader: ignore,
    appendHeader: ignore,
    removeHeader: ignore,
    writeHead: ignore,
    write: () => true,
    end: ignore,
  });
}
