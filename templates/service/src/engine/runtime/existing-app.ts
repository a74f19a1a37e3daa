import type { Application, NextFunction } from 'express';

type Callback = (...values: unknown[]) => unknown;

/** The private parts of Express 4 that are used here. */
interface Express4 {
  lazyrouter(): void;
  handle: Callback;
  _router: Router;
}

interface Router {
  stack: [Layer];
  params: Record<string, Callback[]>;
  process_params: Callback;
}

interface Layer {
  handle: Callback;
  handle_request(req: unknown, res: unknown, next: NextFunction): void;
  handle_error(error: unknown, req: unknown, res: unknown, next: NextFunction): void;
}

/**
 * Runs `setup` just before the app adds its first route or middleware. Express reads settings such
 * as `strict routing` then, and many apps load their `.env` only after calling `express()`.
 */
export function beforeFirstRoute(app: Application, setup: () => void): void {
  if ('lazyrouter' in app) {
    const express4 = app as unknown as Express4;
    const { lazyrouter, handle } = express4;
    express4.lazyrouter = () => {
      express4.lazyrouter = lazyrouter;
      express4.lazyrouter();
      forwardRejections(express4._router);
      setup();
    };
    // An app with no route at all would never make its router.
    express4.handle = (...values) => {
      express4.lazyrouter();
      return handle.apply(app, values);
    };
    return;
  }
  const router = Object.getOwnPropertyDescriptor(app, 'router') as PropertyDescriptor;
  const get = (): unknown => {
    Object.defineProperty(app, 'router', router);
    setup();
    return app.router;
  };
  Object.defineProperty(app, 'router', { configurable: true, get });
}

const forwarding = new WeakSet<object>();

/** Express 4 drops the promise of an async handler, and its rejection then ends the process. */
function forwardRejections(router: Router): void {
  const layers = Object.getPrototypeOf(router.stack[0]) as Layer;
  if (forwarding.has(layers)) return;
  forwarding.add(layers);

  layers.handle_request = function (this: Layer, req, res, next) {
    if (this.handle.length > 3) next();
    else run(this.handle, [req, res], next);
  };
  layers.handle_error = function (this: Layer, error, req, res, next) {
    if (this.handle.length !== 4) next(error);
    else run(this.handle, [error, req, res], next);
  };

  const routers = Object.getPrototypeOf(router) as Router;
  const processParams = routers.process_params;
  routers.process_params = function (this: Router, ...values) {
    for (const callbacks of Object.values(this.params)) callbacks.forEach(guardParam);
    return processParams.apply(this, values);
  };
}

function guardParam(callback: Callback, index: number, callbacks: Callback[]): void {
  if (forwarding.has(callback)) return;
  const guarded: Callback = (req, res, next, ...rest) =>
    run(callback, [req, res], next as NextFunction, rest);
  forwarding.add(guarded);
  callbacks[index] = guarded;
}

function run(
  handler: Callback,
  before: unknown[],
  next: NextFunction,
  after: unknown[] = [],
): void {
  let passedOn: unknown;
  const onward = (error?: unknown): void => next((passedOn = error));
  const fail = (error: unknown): void => {
    // A package such as express-async-errors may have passed it on already.
    if (!error || error !== passedOn) next(error || new Error('Rejected promise'));
  };
  try {
    const result = handler(...before, onward, ...after);
    if (result instanceof Promise) result.catch(fail);
  } catch (error) {
    next(error);
  }
}
