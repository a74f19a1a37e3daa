import type { Request } from 'express';
import type { Params } from '../resources/operation.js';
import type { Schema } from '../schema/schema.js';
import type { Shape, Shapes } from '../schema/shape.js';
import type { Fields } from './fields.js';
import type { Decoded } from './input.js';

/** OpenAPI's serialization style for a parameter or form field. */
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

/** A request's path and query values, still percent-encoded. */
export interface RawInput {
  req: Request;
  contract: Contract;
  path: Readonly<Record<string, string>>;
  query: Fields;
}

export type ParameterReader = (
  parameter: ParameterContract & { shape: Shape },
  raw: RawInput,
) => unknown;

/** A body, with the schema for its media type. */
export interface Received {
  value: unknown;
  schema: Schema;
  mediaType?: string;
}

export type BodyReader = (req: Request, shapes: Shapes) => Promise<Received | undefined>;

export interface BodyContract {
  required: boolean;
  /** A field that is left out gets no default. */
  partial?: boolean;
  /** For a body that can only be JSON. */
  schema?: Schema;
  /** Reads a body that may have another media type. */
  read?: BodyReader;
  /** Set if it is never parsed as JSON. A `streamed` one is read only after the access check. */
  bytes?: 'buffered' | 'streamed';
  /** For the PUT or PATCH of a row: completes the body's fields once the stored row is loaded. */
  revise?: (decoded: Decoded, row: Params) => Params;
  /** The schema of a merge patch. The merged fields must then match `schema`. */
  mergePatch?: Schema;
  /** The schema of the body once its stored writeOnly members are restored. */
  restored?: Schema;
}

export interface ReplyContract {
  status: number;
  headers?: readonly string[];
  /** Only JSON has a schema here. */
  content?: readonly { mediaType: string; schema?: Schema }[];
}

/** One operation's route, input and output. */
export interface Contract {
  id: string;
  method: string;
  path: string;
  /** A path parameter that is plain text needs no entry. */
  parameters?: readonly ParameterContract[];
  /** The parameters and body fields that are row ids. */
  ids?: readonly string[];
  /** Whether query parameters that are not declared are let through. */
  openQuery?: boolean;
  body?: BodyContract;
  /** Whether it writes a row that an `If-Match` header can be judged against. */
  ifMatch?: boolean;
  /** Whether the input has the body's bytes too. */
  rawBody?: boolean;
  /** A problem within one of the body's `items` fails that item alone. */
  itemwise?: boolean;
  /** The schema of the response, if there is only one and it is JSON. */
  output?: Schema;
  /** The possible responses, if `output` is not set. */
  replies?: readonly ReplyContract[];
}
