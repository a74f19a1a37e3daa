/** JSON Schema 2020-12. A `$ref` is the name of one of the API's schemas. */
export interface Schema {
  $ref?: string;
  type?: string | readonly string[];
  enum?: readonly unknown[];
  const?: unknown;
  default?: unknown;
  readOnly?: boolean;
  writeOnly?: boolean;
  items?: Schema | boolean;
  maxItems?: number;
  prefixItems?: readonly (Schema | boolean)[];
  properties?: Readonly<Record<string, Schema | boolean>>;
  required?: readonly string[];
  additionalProperties?: Schema | boolean;
  patternProperties?: Readonly<Record<string, Schema | boolean>>;
  unevaluatedProperties?: Schema | boolean;
  dependentSchemas?: Readonly<Record<string, Schema | boolean>>;
  then?: Schema | boolean;
  else?: Schema | boolean;
  /** An extension: a named schema that refers to itself. */
  recursive?: boolean;
  /** An extension: the value is a file, with a size in bytes within these bounds. */
  bytes?: { min?: number; max?: number };
  allOf?: readonly (Schema | boolean)[];
  anyOf?: readonly (Schema | boolean)[];
  oneOf?: readonly (Schema | boolean)[];
  [keyword: string]: unknown;
}

export type Schemas = Readonly<Record<string, Schema>>;
