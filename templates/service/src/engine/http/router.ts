import type { NextFunction, Request, Response } from 'express';
import { chain, type Middleware } from '../runtime/chain.js';
import { sendFinalError } from '../runtime/final-handler.js';
import { ServiceError } from '../runtime/service-error.js';
import type { Api } from './api.js';
import { handWrittenMethods } from './layers.js';
import { runAsRoute } from './visible-routes.js';

export type Handler = (req: Request, res: Response) => Promise<void>;

type Register = (path: string, ...handlers: Middleware[]) => void;

/** Has the interface of an Express router, but finds a route in a tree instead of trying each. */
export class OperationRouter {
  readonly get = this.#registerFor('GET');
  readonly post = this.#registerFor('POST');
  readonly put = this.#registerFor('PUT');
  readonly patch = this.#registerFor('PATCH');
  readonly delete = this.#registerFor('DELETE');
  readonly head = this.#registerFor('HEAD');
  readonly options = this.#registerFor('OPTIONS');
  readonly trace = this.#registerFor('TRACE');

  readonly #handlers = new Map<string, Middleware>();

  constructor(private readonly api: Api) {}

  dispatcher(): (req: Request, res: Response, next: NextFunction) => void {
    const handlers = new Map(
      this.api.endpoints.map((each) => [each, this.#handlers.get(`${each.method} ${each.path}`)]),
    );
    return (req, res, next) => {
      const endpoint = this.api.route(req);
      const handler = endpoint && handlers.get(endpoint);
      if (handler) runAsRoute(endpoint.path, handler, req, res, next);
      else passOn(this.#wrongMethod(req, res), req, res, next);
    };
  }

  #registerFor(method: string): Register {
    return (path, ...handlers) => {
      const run = chain(handlers);
      this.#handlers.set(`${method} ${path}`, (req, res, next) =>
        run(req, res, (error?: unknown) => passOn(error, req, res, next)),
      );
    };
  }

  #wrongMethod(req: Request, res: Response): ServiceError | undefined {
    const allowed = new Set([...this.api.methodsFor(req.path), ...handWrittenMethods(req)]);
    if (allowed.has('GET')) allowed.add('HEAD');
    if (allowed.size === 0 || allowed.has(req.method) || res.headersSent) return undefined;
    res.setHeader('Allow', [...allowed].sort().join(', '));
    return new ServiceError({ code: 'route/method_not_allowed' });
  }
}

/** Agents record each error that reaches `next`, so a 4xx goes straight to the final handler. */
function passOn(error: unknown, req: Request, res: Response, next: NextFunction): void {
  if (error instanceof ServiceError && (error.status ?? 500) < 500) sendFinalError(error, req, res);
  else next(error);
}
