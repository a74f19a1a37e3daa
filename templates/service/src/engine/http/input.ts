import type { Request } from 'express';
import type { Input, Params } from '../resources/operation.js';
import { ServiceError, type FieldProblem } from '../runtime/service-error.js';
import { budgetFor, withDefaults, type Budget } from '../schema/defaults.js';
import type { Schema } from '../schema/schema.js';
import { isObject } from '../schema/shape.js';
import { routingOf } from './api.js';
import { MERGE_PATCH } from './body-headers.js';
import type { Contract, Received, Written } from './contract.js';
import type { Endpoint, EndpointShapes } from './endpoint.js';
import { fieldsOf, NO_FIELDS, percentDecoded } from './fields.js';
import { hasBody, sourceOf } from './json-body.js';
import { parameterValue } from './parameters.js';
import { fieldName } from './problems.js';
import type { Match } from './route-tree.js';
import { normalizeIds } from './row-ids.js';
import { findUnstorable } from './unstorable.js';

export interface Decoded {
  endpoint: Endpoint;
  input: Input;
  bodySchema: Schema | undefined;
  /** What is wrong whatever the schemas say. Validation adds the rest. */
  problems: FieldProblem[];
  batch: Batch | undefined;
  isMergePatch: boolean;
  budget: Budget | undefined;
  /** Set by the validation standard, for a body that is only complete once its row is loaded. */
  validate?: (body: Params, schema: Schema) => FieldProblem[];
}

/** A batch whose body is sound apart from its items, which pass or fail one by one. */
interface Batch {
  itemSchema: Schema;
  items: { value: unknown; problems: FieldProblem[] }[];
}

type Values = Record<string, unknown>;

/** Reads a body that need not be JSON, ahead of `decode`. Nothing if there is no such work. */
export function receive(req: Request): Promise<void> | undefined {
  const routing = routingOf(req);
  const endpoint = routing?.match?.route;
  const read = endpoint?.contract.body?.read;
  if (!routing || !endpoint || !read || routing.received) return undefined;
  return read(req, endpoint.allShapes).then((body) => {
    routing.received = { body };
  });
}

/** The request's values as its operation will see them. They are worked out once. */
export function decode(req: Request, willBeValidated = false): Decoded {
  const routing = routingOf(req);
  if (!routing?.match) throw new Error('The request was not routed to an operation');
  return (routing.decoded ??= decodeAnew(
    req,
    routing.match,
    routing.received?.body,
    willBeValidated,
  ));
}

function decodeAnew(
  req: Request,
  match: Match<Endpoint>,
  received: Received | undefined,
  willBeValidated: boolean,
): Decoded {
  const { route: endpoint } = match;
  const { contract } = endpoint;
  const problems: FieldProblem[] = [];
  const path: Record<string, string> = {};
  const params: Values = {};
  endpoint.pathParameters.forEach((name, index) => {
    params[name] = percentDecoded((path[name] = match.values[index] ?? ''), 'path', name);
  });

  const written: Written = { req, contract, path, query: queryOf(req.url) };
  const sections = {
    path: params,
    query: {} as Values,
    header: {} as Values,
    cookie: {} as Values,
  };
  for (const parameter of endpoint.shapes.parameters) {
    const { name, in: where, shape, read = readPlain } = parameter;
    const value = withDefaults(read(parameter, written), shape);
    if (value !== undefined) sections[where][name] = value;
  }
  const { query, header: headers, cookie: cookies } = sections;
  if (!contract.openQuery) {
    for (const name of written.query.keys()) {
      if (Object.hasOwn(query, name)) continue;
      problems.push({ in: 'query', field: fieldName([name]), message: 'is not a known parameter' });
    }
  }

  const { schema, partial, mergePatch, revise } = contract.body ?? {};
  const isMergePatch = !!mergePatch && MERGE_PATCH.test(req.headers['content-type'] ?? '');
  const bodySchema = isMergePatch ? mergePatch : (received?.schema ?? schema);
  let body = bodyOf(req, contract, received, problems);
  const source = sourceOf(req);
  const budget =
    bodySchema && willBeValidated
      ? budgetFor(source?.length ?? Number(req.headers['content-length'] ?? 0))
      : undefined;
  if (bodySchema && !partial && !isMergePatch) {
    body = withDefaults(body, endpoint.allShapes.of(bodySchema), budget);
  }
  findUnstorable(params, 'path', problems);
  findUnstorable(query, 'query', problems);
  if (req.headers.cookie) findUnstorable(cookies, 'cookie', problems);
  const batch = contract.itemwise ? batchOf(body, bodySchema, source) : undefined;
  if (!batch) findUnstorable(body, 'body', problems, source);
  if (contract.ids) {
    const bodies = batch?.items.map(({ value }) => value) ?? [body];
    for (const values of [params, query, ...bodies]) normalizeIds(values, contract.ids);
  }
  const input: Input = { params, query, headers, cookies, body };
  if (received) input.mediaType = received.mediaType;
  const decoded: Decoded = { endpoint, input, bodySchema, problems, batch, isMergePatch, budget };
  if (revise) input.bodyFor = (row) => revise(decoded, row);
  return decoded;
}

function batchOf(body: unknown, schema: Schema | undefined, source?: Buffer): Batch | undefined {
  if (!isObject(body) || Object.keys(body).length !== 1) return undefined;
  const { items: itemSchema, maxItems = Infinity } = schema?.properties?.items as Schema;
  const { items } = body;
  if (!Array.isArray(items) || items.length === 0 || items.length > maxItems) return undefined;
  return {
    itemSchema: itemSchema as Schema,
    items: items.map((value: unknown) => ({
      value,
      problems: findUnstorable(value, 'body', [], source),
    })),
  };
}

function queryOf(url: string): Written['query'] {
  const start = url.indexOf('?');
  return start < 0 ? NO_FIELDS : fieldsOf(url.slice(start + 1), '&', queryName);
}

function queryName(name: string): string {
  return percentDecoded(name, 'query', name);
}

function readPlain(
  { name, in: where, shape }: EndpointShapes['parameters'][number],
  { path, query }: Written,
): unknown {
  const texts = where === 'path' ? [path[name] ?? ''] : query.get(name);
  return (
    texts &&
    parameterValue(
      texts.map((text) => percentDecoded(text, where, name)),
      shape,
    )
  );
}

function bodyOf(
  req: Request,
  { body }: Contract,
  received: Received | undefined,
  problems: FieldProblem[],
): unknown {
  if (!body) return undefined;
  const value: unknown = body.read ? received?.value : req.body;
  if (value === undefined) {
    if (!body.read && hasBody(req)) {
      throw new ServiceError({ code: 'request/unsupported_media_type' });
    }
    if (body.required) problems.push({ in: 'body', field: '', message: 'is required' });
  }
  return value;
}
