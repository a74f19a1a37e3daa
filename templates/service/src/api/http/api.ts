import type { Request } from 'express';
import type { Middleware } from '../../runtime/chain.js';
import { contextOf } from '../../runtime/request-context.js';
import type { Contract, Schemas } from './contract.js';
import { Endpoint } from './endpoint.js';
import type { Decoded } from './input.js';
import { RouteTree, type Match } from './route-tree.js';
import { Shapes } from './shape.js';

/** Where a request leads. */
export interface Routing {
  readonly method: string;
  readonly url: string;
  readonly match: Match<Endpoint> | undefined;
  decoded?: Decoded;
}

const ROUTING = Symbol('routing');

/** The service's operations. Standards and the router share one look-up, so they cannot disagree. */
export class Api {
  readonly endpoints: readonly Endpoint[];
  readonly #tree = new RouteTree<Endpoint>();

  constructor(contracts: readonly Contract[], schemas: Schemas) {
    const shapes = new Shapes(schemas);
    this.endpoints = contracts.map((contract) => new Endpoint(contract, schemas, shapes));
    for (const endpoint of this.endpoints) this.#tree.add(endpoint.method, endpoint.path, endpoint);
  }

  /** Tells the standards that run ahead of routing which operation a request is for. */
  readonly identify: Middleware = (req, _res, next) => {
    this.route(req);
    next();
  };

  /** Looks the request up again only if some middleware has rewritten it. */
  route(req: Request): Endpoint | undefined {
    let routing = routingOf(req);
    if (routing?.url !== req.url || routing.method !== req.method) {
      const { method, url } = req;
      routing = { method, url, match: this.#tree.find(method, req.path), decoded: undefined };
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
