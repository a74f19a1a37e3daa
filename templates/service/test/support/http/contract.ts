import fs from 'node:fs';
import { Schemas, type Schema } from '../values/schemas.js';
import type { TestResponse } from './response.js';

type Style = Pick<Parameter, 'style' | 'explode'>;
type Content = Record<string, { schema?: Schema; encoding?: Record<string, Style> }>;

export interface Parameter {
  name: string;
  in: 'path' | 'query' | 'header' | 'cookie';
  required?: boolean;
  style?: string;
  explode?: boolean;
  schema?: Schema;
  content?: Content;
  /** Set for a header of a standard, whose value comes from that standard's `test`. */
  'x-standard'?: string;
}

interface Response {
  $ref?: string;
  content?: Content;
}

interface Documented {
  operationId: string;
  parameters?: Parameter[];
  requestBody?: { required?: boolean; content: Content };
  responses: Record<string, Response>;
}

export interface Route extends Documented {
  method: string;
  path: string;
  /** The kind of body that tests send: JSON, if the operation takes it. */
  body?: { mediaType: string; schema: Schema };
}

const document = JSON.parse(
  fs.readFileSync(new URL('../../../openapi.json', import.meta.url), 'utf8'),
) as {
  paths: Record<string, Record<string, Documented>>;
  components: { schemas?: Record<string, Schema>; responses?: Record<string, Response> };
};

const routes = new Map<string, Route>();
for (const [path, methods] of Object.entries(document.paths)) {
  for (const [method, described] of Object.entries(methods)) {
    const bodies = Object.entries(described.requestBody?.content ?? {}).map(
      ([mediaType, { schema = {} }]) => ({ mediaType, schema }),
    );
    const body = bodies.find(({ mediaType }) => isJson(mediaType)) ?? bodies[0];
    const parameters = described.parameters?.filter((each) => !each['x-standard']);
    const route = { ...described, method: method.toUpperCase(), path, parameters, body };
    routes.set(described.operationId, route);
  }
}

export const schemas = new Schemas(document.components.schemas);

export function isJson(mediaType: string): boolean {
  return /^application\/([\w.+-]+\+)?json\s*(;|$)/i.test(mediaType);
}

export function routeOf(operationId: string): Route {
  const route = routes.get(operationId);
  if (!route) throw new Error(`openapi.json has no operation ${operationId}`);
  return route;
}

/** The schema of each field of an operation's body. */
export function bodyFields(operationId: string): [name: string, schema: Schema | boolean][] {
  return Object.entries(schemas.flat(routeOf(operationId).body?.schema ?? {}).properties ?? {});
}

/** How a response differs from its description in openapi.json, or undefined if it matches. */
export function contractViolation(
  operationId: string,
  response: TestResponse<unknown>,
): string | undefined {
  const { method, responses } = routeOf(operationId);
  const listed = responses[response.status];
  if (!listed) return `it does not list the status ${response.status}`;
  const { content = {} } =
    document.components.responses?.[listed.$ref?.split('/').at(-1) ?? ''] ?? listed;
  const described = Object.entries(content);
  if (method === 'HEAD') return undefined;
  if (described.length === 0) return response.text === '' ? undefined : 'it describes no body';
  const json = described.filter(([mediaType]) => isJson(mediaType));
  if (response.body === undefined) {
    return json.length < described.length ? undefined : 'it describes a JSON body';
  }
  const mayBeAnything = described.some(([mediaType]) => /\*|octet-stream/.test(mediaType));
  if (json.length === 0 && !mayBeAnything && isJson(response.headers['content-type'] ?? '')) {
    return 'it describes no JSON body';
  }
  const errors = json.map(([, { schema = {} }]) => schemas.validationError(response.body, schema));
  return errors.every(Boolean) ? errors[0] : undefined;
}
