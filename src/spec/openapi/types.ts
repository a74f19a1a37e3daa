/**
 * The parts of an OpenAPI 3 document that are read. Only schemas still have a `$ref`, and it always
 * names an entry of `components.schemas`.
 */
export interface OpenApiSpec {
  openapi: string;
  info?: { title?: string; description?: string; version?: string };
  servers?: ServerSpec[];
  tags?: { name: string; description?: string }[];
  security?: SecuritySpec;
  paths?: Record<string, PathSpec>;
  webhooks?: unknown;
  components?: {
    schemas?: Record<string, SchemaSpec>;
    securitySchemes?: Record<string, SchemeSpec>;
  };
}

export const METHOD_KEYS = [
  'get',
  'put',
  'post',
  'delete',
  'options',
  'head',
  'patch',
  'trace',
] as const;

export type MethodKey = (typeof METHOD_KEYS)[number];

export interface ServerSpec {
  url: string;
  variables?: Record<string, { default?: string }>;
}

export interface PathSpec extends Partial<Record<MethodKey, OperationSpec>> {
  summary?: string;
  description?: string;
  servers?: ServerSpec[];
  parameters?: ParameterSpec[];
}

export interface OperationSpec {
  operationId?: string;
  summary?: string;
  description?: string;
  deprecated?: boolean;
  tags?: string[];
  servers?: ServerSpec[];
  security?: SecuritySpec;
  parameters?: ParameterSpec[];
  requestBody?: { required?: boolean; content?: ContentSpec };
  responses?: Record<string, ResponseSpec>;
  callbacks?: unknown;
}

export const STYLES = [
  'simple',
  'form',
  'label',
  'matrix',
  'spaceDelimited',
  'pipeDelimited',
  'deepObject',
] as const;

export interface StyleSpec {
  style?: (typeof STYLES)[number];
  explode?: boolean;
}

export interface HeaderSpec extends StyleSpec {
  description?: string;
  required?: boolean;
  deprecated?: boolean;
  example?: unknown;
  schema?: SchemaSpec;
  content?: ContentSpec;
}

export interface ParameterSpec extends HeaderSpec {
  name: string;
  in: 'path' | 'query' | 'header' | 'cookie';
}

export interface ResponseSpec {
  description?: string;
  headers?: Record<string, HeaderSpec>;
  content?: ContentSpec;
}

export type ContentSpec = Record<string, MediaSpec>;

export interface MediaSpec {
  schema?: SchemaSpec;
  encoding?: Record<string, StyleSpec & { contentType?: string; headers?: unknown }>;
}

/** Any one entry is enough. Each maps the schemes that it requires to their scopes. */
export type SecuritySpec = Record<string, string[]>[];

export interface SchemeSpec {
  type: string;
  scheme?: string;
  in?: string;
  name?: string;
}

export type SchemaSpec = boolean | SchemaObject;

/** Subschemas are known to be schemas. Other keywords have not been checked yet. */
export interface SchemaObject {
  $ref?: string;
  properties?: Record<string, SchemaSpec>;
  allOf?: SchemaSpec[];
  anyOf?: SchemaSpec[];
  oneOf?: SchemaSpec[];
  discriminator?: { propertyName: string; mapping?: Record<string, string> };
  [keyword: string]: unknown;
}
