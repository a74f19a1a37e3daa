import type { RequestHandler, Response } from 'express';
import { CallerDeadlineError, contextOf, ServiceError } from 'stdgen/standard';
import type { Interceptor } from 'stdgen/standard';

interface Config {
  default_ms: number;
}

/** Responds with 504 if the response has not begun in time, and aborts the request's signal. */
export default function timeout({ default_ms }: Config): RequestHandler {
  return (req, res, next) => {
    const context = contextOf(req);
    if (context.signal) return next();
    const controller = new AbortController();
    context.signal = controller.signal;
    const now = Date.now();
    context.deadline = Math.min(context.deadline ?? Infinity, now + default_ms);
    const milliseconds = Math.max(context.deadline - now, 0);
    const timer = setTimeout(() => {
      if (res.headersSent) return;
      const error = milliseconds < default_ms ? new CallerDeadlineError() : timeoutError();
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
export function aroundCalls({ default_ms }: Config): Interceptor {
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
        controller.abort(outer?.reason ?? timeoutError());
        reject(controller.signal.reason);
      };
      const timer = setTimeout(giveUp, default_ms);
      outer?.addEventListener('abort', giveUp);
      proceed(controller.signal).finally(release).then(resolve, reject);
    });
}

function timeoutError(): ServiceError {
  return new ServiceError({ code: 'service/timeout' });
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
