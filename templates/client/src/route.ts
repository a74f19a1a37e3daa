/** How a value is written in a path, a query, a header or a cookie, as in OpenAPI. */
export interface Style {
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

export type Section = 'params' | 'query' | 'headers' | 'cookies';

/** `envelope` is JSON with the value in its `data`. */
export type BodyFormat = 'envelope' | 'json' | 'text' | 'blob' | 'stream';

/** What the client needs to know of an operation at run time. */
export interface Route {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'HEAD' | 'OPTIONS' | 'TRACE';
  path: string;
  /** Only for the parameters and form fields that are not written in the default way. */
  styles?: Partial<Record<Section | 'form', Record<string, Style>>>;
  /** Whether each list in the query is written with commas, as a resource takes it. */
  commas?: true;
  /** Whether it pages by cursor. */
  pages?: true;
  /** The inputs that take a day and no time, such as `query.due_on`. */
  dates?: string[];
  /** The body's media type, unless that is JSON or the call names another. */
  sends?: string;
  /** For each status of success, the ways that its body may be read. */
  reads: Record<number, BodyFormat[]>;
}

export type AnyHeaders = Record<string, unknown>;

/** What any call takes besides its operation's own input. */
export interface CallOptions {
  /** Overrides the client's token. */
  token?: string;
  /** Added to the client's; `null` removes one. */
  headers?: AnyHeaders;
  /** With the `idempotency` standard, a repeat with this key gets the first response. */
  idempotencyKey?: string;
  /** The `etag` of an earlier result. A write to a row that has changed since gets 412. */
  ifMatch?: string;
  signal?: AbortSignal;
}

export interface Input extends CallOptions, Partial<Record<Section, Record<string, unknown>>> {
  body?: unknown;
  contentType?: string;
  ifNoneMatch?: string;
}

export function isJson(mediaType: string): boolean {
  return /^application\/([\w.+-]+\+)?json\s*(;|$)/i.test(mediaType);
}
