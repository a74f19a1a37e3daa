import type { Request } from 'express';
import type { Input } from '../../domain/core/operation.js';
import { ServiceError, type FieldProblem } from '../../runtime/service-error.js';
import { routingOf } from './api.js';
import type { Endpoint } from './endpoint.js';
import { hasBody } from './json-body.js';
import { parameterValue } from './parameters.js';
import type { Match } from './route-tree.js';
import { findUnstorable, withDefaults } from './values.js';

export interface Decoded {
  endpoint: Endpoint;
  input: Input;
  /** What is wrong whatever the schemas say. Validation adds the rest. */
  problems: FieldProblem[];
}

type RawValues = Readonly<Record<string, string | string[] | undefined>>;

/** The request's values as its operation will see them. They are worked out once. */
export function decode(req: Request): Decoded {
  const routing = routingOf(req);
  if (!routing?.match) throw new Error('The request was not routed to an operation');
  return (routing.decoded ??= decodeAnew(req, routing.match));
}

function decodeAnew(req: Request, { route: endpoint, values }: Match<Endpoint>): Decoded {
  const problems: FieldProblem[] = [];
  const params: Record<string, unknown> = {};
  endpoint.pathParameters.forEach((name, index) => {
    params[name] = percentDecoded(name, values[index] ?? '');
  });

  const rawQuery = (req.url.includes('?') ? req.query : {}) as RawValues;
  const query: Record<string, unknown> = {};
  const { parameters } = endpoint.shapes;
  for (const { name, in: where, shape } of parameters) {
    const [source, target] = where === 'path' ? [params as RawValues, params] : [rawQuery, query];
    const raw = Object.hasOwn(source, name) ? source[name] : undefined;
    const value = withDefaults(raw === undefined ? raw : parameterValue(raw, shape), shape);
    if (value !== undefined) target[name] = value;
  }
  if (!endpoint.contract.openQuery) {
    for (const field of Object.keys(rawQuery)) {
      if (Object.hasOwn(query, field)) continue;
      problems.push({ in: 'query', field, message: 'is not a known parameter' });
    }
  }

  const body = bodyOf(req, endpoint, problems);
  findUnstorable(params, 'path', problems);
  findUnstorable(query, 'query', problems);
  findUnstorable(body, 'body', problems);
  return { endpoint, input: { params, query, headers: {}, cookies: {}, body }, problems };
}

function bodyOf(req: Request, endpoint: Endpoint, problems: FieldProblem[]): unknown {
  const shape = endpoint.shapes.body;
  if (!shape) return undefined;
  if (req.body === undefined) {
    if (hasBody(req)) throw new ServiceError({ code: 'request/unsupported_media_type' });
    if (endpoint.contract.body?.required) {
      problems.push({ in: 'body', field: '', message: 'is required' });
    }
  }
  return withDefaults(req.body, shape);
}

function percentDecoded(field: string, text: string): string {
  try {
    return text.includes('%') ? decodeURIComponent(text) : text;
  } catch {
    const details = [{ in: 'path', field, message: 'is not valid percent-encoding' }];
    throw new ServiceError({ code: 'request/malformed', details });
  }
}
