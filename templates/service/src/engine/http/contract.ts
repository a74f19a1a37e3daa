import type { Request } from 'express';
import type { Params } from '../resources/operation.js';
import type { Schema } from '../schema/schema.js';
import type { Shape, Shapes } from '../schema/shape.js';
import type { Fields } from './fields.js';
import type { Decoded } from './input.js';

/** How a value is written as text, in the words of OpenAPI. */
export interface Style {
  style?: string;
  explode?: boolean;
}

export interface ParameterContract extends Style {
  name: string;
  in: 'path' | 'query' | 'header' | 'cookie';
  required?: boolean;
  schema: Schema;
  /** Unset for a scalar in the path, and for a scalar or a repeated one in the query. */
  read?: ParameterReader;
}

/** What a request holds, still percent-encoded. */
export interface Written {
  req: Request;
  contract: Contract;
  path: Readonly<Record<string, string>>;
  query: Fields;
}

export type ParameterReader = (
  parameter: ParameterContract & { shape: Shape },
  written: Written,
) => unknown;

/** A body, with the schema for its media type. */
export interface Received {
  value: unknown;
  schema: Schema;
  mediaType?: string;
}

export interface BodyContract {
  required: boolean;
  /** A field that is left out gets no default. */
  partial?: boolean;
  /** For a body that can only be JSON. */
  schema?: Schema;
  /** For any other. */
  read?: (req: Request, shapes: Shapes) => Promise<Received | undefined>;
  /** For the PUT or PATCH of a row: gives whole fields, once the stored row is known. */
  revise?: (decoded: Decoded, row: Params) => Params;
  /** In place of `schema` for a merge patch. The merged fields must then fit `schema`. */
  mergePatch?: Schema;
  /** What the body must fit once it has its stored writeOnly members back. */
  restored?: Schema;
}

export interface ReplyContract {
  status: number;
  headers?: readonly string[];
  /** Only JSON has a schema here. */
  content?: readonly { mediaType: string; schema?: Schema }[];
}

/** What one operation takes and gives. */
export interface Contract {
  id: string;
  method: string;
  path: string;
  /** A path parameter that is plain text needs no entry. */
  parameters?: readonly ParameterContract[];
  /** The parameters and body fields that hold the id of a row. */
  ids?: readonly string[];
  /** Whether query parameters that are not declared are let through. */
  openQuery?: boolean;
  body?: BodyContract;
  /** A problem within one of the body's `items` fails that item alone. */
  itemwise?: boolean;
  /** The schema of the answer, if there is only one and it is JSON. */
  output?: Schema;
  /** The answers otherwise. */
  replies?: readonly ReplyContract[];
}
