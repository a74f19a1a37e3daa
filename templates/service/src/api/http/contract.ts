/** JSON Schema 2020-12. A `$ref` is the name of one of the API's schemas. */
export interface Schema {
  $ref?: string;
  type?: string | readonly string[];
  enum?: readonly unknown[];
  const?: unknown;
  default?: unknown;
  writeOnly?: boolean;
  items?: Schema | boolean;
  prefixItems?: readonly (Schema | boolean)[];
  properties?: Readonly<Record<string, Schema | boolean>>;
  additionalProperties?: Schema | boolean;
  allOf?: readonly (Schema | boolean)[];
  anyOf?: readonly (Schema | boolean)[];
  oneOf?: readonly (Schema | boolean)[];
  [keyword: string]: unknown;
}

export type Schemas = Readonly<Record<string, Schema>>;

export interface ParameterContract {
  name: string;
  in: 'path' | 'query' | 'header' | 'cookie';
  required?: boolean;
  schema: Schema;
}

/** What one operation takes and gives. */
export interface Contract {
  id: string;
  method: string;
  path: string;
  /** A path parameter that is plain text needs no entry. */
  parameters?: readonly ParameterContract[];
  /** Whether query parameters that are not declared are let through. */
  openQuery?: boolean;
  body?: { required: boolean; schema: Schema };
  /** The schema of a successful JSON answer. */
  output?: Schema;
}
