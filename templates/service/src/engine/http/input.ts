import type { Request } from 'express';
import { hasBody } from '../pipeline/requests.js';
import type { Input, Params } from '../resources/operation.js';
import { ServiceError, type FieldProblem } from '../runtime/service-error.js';
import { budgetFor, withDefaults, type Budget } from '../schema/defaults.js';
import type { Schema } from '../schema/schema.js';
import { isObject } from '../schema/shape.js';
import { routingOf } from './api.js';
import { MERGE_PATCH } from './body-headers.js';
import type { Contract, ParameterReader, RawInput, Received } from './contract.js';
import type { Endpoint } from './endpoint.js';
import { fieldsOf, NO_FIELDS, percentDecoded } from './fields.js';
import { sourceOf } from './json-body.js';
import { scalar } from './parameters.js';
import { fieldName } from './problems.js';
import { rawBodyOf } from './raw-body.js';
import type { Match } from './route-tree.js';
import { normalizeIds } from './row-ids.js';
import { findUnstorable } from './unstorable.js';

export interface Decoded {
  endpoint: Endpoint;
  input: Input;
  bodySchema: Schema | undefined;
  /** Problems found while decoding. The validation standard adds those of the schemas. */
  problems: FieldProblem[];
  batch: Batch | undefined;
  isMergePatch: boolean;
  budget: Budget | undefined;
  /** Set by the validation standard, for a body that is only complete once its row is loaded. */
  validate?: (body: Params, schema: Schema) => FieldProblem[];
}

/** A batch with a valid outer body. Its items pass or fail one by one. */
interface Batch {
  itemSchema: Schema;
  items: { value: unknown; problems: FieldProblem[] }[];
}

type Values = Record<string, unknown>;

/** Reads a body that may not be JSON, before `decode`. Undefined if there is none to read. */
export function receive(req: Request): Promise<void> | undefined {
  const routing = routingOf(req);
  const endpoint = routing?.match?.route;
  const read = endpoint?.contract.body?.read;
  if (!routing || !endpoint || !read || routing.received) return undefined;
  return read(req, endpoint.allShapes).then((body) => {
    routing.received = { body };
  });
}

/** The operation's input, decoded from the request once and then cached. */
export function decode(req: Request, willBeValidated = false): Decoded {
  const routing = routingOf(req);
  if (!routing?.match) throw new Error('The request was not routed to an operation');
  const { match, received } = routing;
  return (routing.decoded ??= decodeRequest(req, match, received?.body, willBeValidated));
}

export function decodeRequest(
  req: Request,
  match: Match<Endpoint>,
  received?: Received,
  willBeValidated = false,
): Decoded {
  const { route: endpoint } = match;
  const { contract } = endpoint;
  const problems: FieldProblem[] = [];
  const path: Record<string, string> = {};
  const params: Values = {};
  endpoint.pathParameters.forEach((name, index) => {
    params[name] = percentDecoded((path[name] = match.values[index] ?? ''), 'path', name);
  });

  const raw: RawInput = { req, contract, path, query: queryOf(req.url) };
  const query: Values = {};
  const headers: Values = {};
  const cookies: Values = {};
  const sections = { path: params, query, header: headers, cookie: cookies };
  for (const parameter of endpoint.shapes.parameters) {
    const { name, in: where, shape, read = readPlain } = parameter;
    const value = withDefaults(read(parameter, raw), shape);
    if (value !== undefined) sections[where][name] = value;
  }
  if (!contract.openQuery) {
    for (const name of raw.query.keys()) {
      if (Object.hasOwn(query, name)) continue;
      const message = 'is not a known parameter';
      problems.push({ in: 'query', field: fieldName([name]), message, code: 'unknown_field' });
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
  if (contract.ifMatch) input.ifMatch = req.headers['if-match'];
  if (contract.rawBody) input.rawBody = rawBodyOf(req);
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
  const problemsOf = (value: unknown): FieldProblem[] => findUnstorable(value, 'body', [], source);
  return {
    itemSchema: itemSchema as Schema,
    items: items.map((value: unknown) => ({ value, problems: problemsOf(value) })),
  };
}

function queryOf(url: string): RawInput['query'] {
  const start = url.indexOf('?');
  if (start < 0) return NO_FIELDS;
  return fieldsOf(url.slice(start + 1), '&', (name) => percentDecoded(name, 'query', name));
}

/** Reads a parameter that has no reader of its own: a scalar, or a repeated one in the query. */
const readPlain: ParameterReader = ({ name, in: where, shape }, { path, query }) => {
  const encoded = where === 'path' ? [path[name] ?? ''] : query.get(name);
  const texts = encoded?.map((text) => percentDecoded(text, where, name));
  if (shape.types.has('array')) return texts?.map((text) => scalar(text, shape.items));
  return texts?.length === 1 ? scalar(texts[0] ?? '', shape) : texts;
};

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
    if (body.required)
      problems.push({ in: 'body', field: '', message: 'is required', code: 'required' });
  }
  return value;
}
