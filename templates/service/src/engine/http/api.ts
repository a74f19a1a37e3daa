import type { Request } from 'express';
import type { Middleware } from '../runtime/chain.js';
import { contextOf } from '../runtime/request-context.js';
import type { Schemas } from '../schema/schema.js';
import { Shapes } from '../schema/shape.js';
import type { Contract, Received } from './contract.js';
import { Endpoint } from './endpoint.js';
import type { Decoded } from './input.js';
import { RouteTree, type Match } from './route-tree.js';

/** The result of looking up a request's operation, and its input once that has been read. */
export interface Routing {
  readonly method: string;
  readonly url: string;
  readonly match: Match<Endpoint> | undefined;
  /** Set once `receive` has read the body. */
  received?: { body: Received | undefined };
  decoded?: Decoded;
  /** Set by the validation standard for a streamed body, to call once that has been read. */
  validate?: () => void;
}

const ROUTING = Symbol('routing');

/** The service's operations. Standards and the router share one look-up, so they always agree. */
export class Api {
  readonly endpoints: readonly Endpoint[];
  readonly #tree = new RouteTree<Endpoint>();
  readonly #own: RouteTree<true> | undefined;

  /** `ownPaths`, such as `/health`, never match an operation, not even one at `/{id}`. */
  constructor(contracts: readonly Contract[], schemas: Schemas, ownPaths: readonly string[] = []) {
    for (const path of ownPaths) (this.#own ??= new RouteTree()).add('GET', path, true);
    const shapes = new Shapes(schemas);
    this.endpoints = contracts.map((contract) => new Endpoint(contract, schemas, shapes));
    for (const endpoint of this.endpoints) this.#tree.add(endpoint.method, endpoint.path, endpoint);
  }

  /** Middleware that sets the request's operation, for the standards that run before routing. */
  readonly identify: Middleware = (req, _res, next) => {
    this.route(req);
    next();
  };

  /** Looks the request up again only if some middleware has rewritten it. */
  route(req: Request): Endpoint | undefined {
    let routing = routingOf(req);
    if (routing?.url !== req.url || routing.method !== req.method) {
      const { method, url, path } = req;
      const match = this.#own?.find(method, path) ? undefined : this.#tree.find(method, path);
      routing = { method, url, match, decoded: undefined };
      (req as { [ROUTING]?: Routing })[ROUTING] = routing;
    }
    return (contextOf(req).operation = routing.match?.route);
  }

  methodsFor(path: string): string[] {
    return this.#tree.methodsFor(path);
  }
}

export function routingOf(req: Request): Routing | undefined {
  return (req as { [ROUTING]?: Routing })[ROUTING];
}
