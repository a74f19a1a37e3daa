import type { NextFunction, Request, Response } from 'express';

/** Express middleware. A promise that it returns may reject, on Express 4 too. */
export type Middleware = (req: Request, res: Response, next: NextFunction) => unknown;

/**
 * Combines middleware into one, which saves Express a routing step for each. An error skips the
 * rest and goes to `onError`, or else to `next`.
 */
export function chain(
  steps: readonly Middleware[],
  onError?: (error: unknown, req: Request, res: Response) => void,
): (req: Request, res: Response, next: NextFunction) => void {
  return (req, res, next) => {
    let index = 0;
    const fail = (error: unknown): void => {
      advance(error || new Error('Middleware failed without a reason'));
    };
    const advance = (error?: unknown): void => {
      if (error) return onError ? onError(error, req, res) : next(error);
      const step = steps[index++];
      if (!step) return next();
      try {
        const result = step(req, res, advance);
        if (result instanceof Promise) result.catch(fail);
      } catch (thrown) {
        fail(thrown);
      }
    };
    advance();
  };
}

const DIRECT = new WeakSet<object>();

/** Lets the fast path call `middleware` without Express's router. It must not rewrite the URL. */
export function direct<Marked extends Middleware>(middleware: Marked): Marked {
  DIRECT.add(middleware);
  return middleware;
}

export function isDirect(handle: unknown): handle is Middleware {
  return typeof handle === 'function' && DIRECT.has(handle);
}
