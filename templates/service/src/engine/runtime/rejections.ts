import type { Application, NextFunction } from 'express';

type Callback = (...values: unknown[]) => unknown;

/** The private parts of Express 4 that are used here. */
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

const forwarding = new WeakSet<object>();

/** Express 4 drops the promise of an async handler, and its rejection then ends the process. */
export function forwardRejections(app: Application): void {
  if (!('lazyrouter' in app)) return;
  const router = (app as unknown as { _router: Router })._router;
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
