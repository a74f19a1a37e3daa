import type { JsonSchema } from '../json.js';
import { isWrite } from '../standards/view.js';
import type { AccountAction, Resource, ResourceAction } from './service.js';

export { isWrite };

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'HEAD' | 'OPTIONS' | 'TRACE';

/** A grant admits a caller who has one of `roles`, or every scope of one entry of `scopes`. */
export type Access =
  'public' | 'authenticated' | 'creator' | { roles: string[]; scopes: string[][] };

export interface Parameter {
  name: string;
  in: 'path' | 'query' | 'header' | 'cookie';
  required: boolean;
  schema: JsonSchema;
  description?: string;
  /** As in OpenAPI, with its defaults. `json` means a parameter with JSON `content`. */
  style?:
    | 'simple'
    | 'form'
    | 'label'
    | 'matrix'
    | 'spaceDelimited'
    | 'pipeDelimited'
    | 'deepObject'
    | 'json';
  explode?: boolean;
}

export type FieldStyle = Pick<Parameter, 'style' | 'explode'>;

export interface Content {
  mediaType: string;
  schema: JsonSchema;
  /** How the fields of a form are serialized, for those that specify it. */
  encoding?: Record<string, FieldStyle>;
}

export interface RequestBody {
  required: boolean;
  content: Content[];
  /** An omitted field keeps its stored value, so no default is applied. */
  partial?: boolean;
  /** It has files, which go to disk as they arrive. Those of OpenAPI are held in memory. */
  isUpload?: boolean;
}

export interface SuccessResponse {
  status: number;
  description: string;
  /** Empty when the response has no body. A JSON schema describes `data`, not the envelope. */
  content: Content[];
  headers?: Record<string, { description?: string; required?: boolean; schema: JsonSchema }>;
}

export type Implementation =
  | { kind: 'resource'; resource: Resource; action: ResourceAction }
  | { kind: 'account'; action: AccountAction }
  /** `keyParams` has, for the `pathParam` of a row with a key, another name that this path uses. */
  | { kind: 'custom'; within?: Resource; keyParams?: Record<string, string> };

/** The body that an operation returns if it is given these query parameters. */
export interface Variant {
  given: string[];
  schema: JsonSchema;
}

export interface Operation {
  /** Unique, also once turned into a function name or a file name. */
  id: string;
  method: Method;
  /** With the prefix and `{name}` parameters. */
  path: string;
  /** In kebab case: the file of its handler, and its tag in the docs. */
  group: string;
  /** Its tags in the docs, where they are not just its group. */
  tags?: string[];
  summary: string;
  description?: string;
  deprecated?: boolean;
  implementation: Implementation;
  access: Access;
  parameters: Parameter[];
  /** Whether a query parameter that is not declared is an error. */
  closedQuery: boolean;
  body?: RequestBody;
  /** Whether its function gets the bytes of the body. */
  rawBody?: 'with fields' | 'alone';
  /** The media types of the file that it sends, if that is its output. */
  download?: string[];
  /** At least one. */
  responses: SuccessResponse[];
  /** Those with the most parameters first. `responses` has the body without any of them. */
  variants?: Variant[];
  /** The codes that its own logic can return. `errorsOf` adds those of parsing and standards. */
  errors: string[];
}

export const JSON_MEDIA_TYPE = 'application/json';

export function isJson({ mediaType }: Pick<Content, 'mediaType'>): boolean {
  return /^application\/([\w.+-]+\+)?json\s*(;|$)/i.test(mediaType);
}

export function jsonBody(schema: JsonSchema, required = true): RequestBody {
  return { required, content: [{ mediaType: JSON_MEDIA_TYPE, schema }] };
}

export function jsonResponse(status: number, schema: JsonSchema): SuccessResponse {
  return { ...noContent(status), content: [{ mediaType: JSON_MEDIA_TYPE, schema }] };
}

export function noContent(status = 204): SuccessResponse {
  return { status, description: STATUS_TEXTS[status] ?? 'Done', content: [] };
}

/** Whether the rule admits nobody at all. */
export function isClosed(access: Access): boolean {
  return typeof access === 'object' && access.roles.length + access.scopes.length === 0;
}

export function actionOf({ implementation }: Operation): ResourceAction | undefined {
  return implementation.kind === 'resource' ? implementation.action : undefined;
}

/** The header with which a caller can make an operation depend on its row's ETag. */
export function conditionOf(operation: Operation): 'If-Match' | 'If-None-Match' | undefined {
  const { implementation } = operation;
  if (implementation.kind === 'custom') {
    return implementation.within && isWrite(operation) ? 'If-Match' : undefined;
  }
  const action = actionOf(operation) ?? '';
  if (action === 'get') return 'If-None-Match';
  return ['replace', 'update', 'delete', 'restore'].includes(action) ? 'If-Match' : undefined;
}

/** Whether this query parameter changes the body that the operation returns. */
export function variesBy({ variants = [] }: Operation, parameter: 'after' | 'include'): boolean {
  return variants.some(({ given }) => given.includes(parameter));
}

/** Any body that the operation's one JSON response may have. */
export function outputOf({ responses, variants = [] }: Operation): JsonSchema | undefined {
  const plain = responses[0]?.content[0]?.schema;
  return plain && variants.length > 0
    ? { anyOf: [plain, ...variants.map(({ schema }) => schema).toReversed()] }
    : plain;
}

/** Not `http.STATUS_CODES`, which differs between Node versions. */
const STATUS_TEXTS: Record<number, string> = {
  200: 'OK',
  201: 'Created',
  202: 'Accepted',
  204: 'No content',
};
