/** An entry of the service's error catalogue, as it was received. */
export interface ApiError<Code extends string = string, Details = unknown[]> {
  code: Code;
  message: string;
  details: Details;
}

/** One of the `details` of `validation/failed`. */
export interface FieldProblem {
  in: string;
  field: string;
  message: string;
  /** For machines, such as `too_long`. */
  code?: string;
}

interface ResultBase {
  /** The id under which the service logged the request. */
  requestId: string | undefined;
  /** The version of the row that was read or written, for `ifMatch` and `ifNoneMatch`. */
  etag?: string;
  /** For its headers. The body has been read, unless `data` is a stream. */
  response: Response;
}

export interface Success<Status extends number = number, Data = unknown> extends ResultBase {
  ok: true;
  status: Status;
  data: Data;
  error?: undefined;
}

export interface Failure<Reason extends ApiError = ApiError> extends ResultBase {
  ok: false;
  status: number;
  data?: undefined;
  error: Reason;
}

/** Thrown for an undeclared response, such as a proxy's error page, and by `unwrap`. */
export class ResponseError extends Error {
  override readonly name = 'ResponseError';
  readonly response: Response;
  /** Only from `unwrap`. */
  readonly error: ApiError | undefined;

  constructor(message: string, response: Response, error?: ApiError) {
    super(message);
    this.response = response;
    this.error = error;
  }
}

/** Returns a call's data, or throws its error as a `ResponseError`. */
export async function unwrap<Result extends Success | Failure>(
  call: Result | Promise<Result>,
): Promise<Extract<Result, Success>['data']> {
  const { data, error, response } = await call;
  if (error) throw new ResponseError(`${error.code}: ${error.message}`, response, error);
  return data;
}
