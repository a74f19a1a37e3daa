/** An entry of the service's error catalogue, as it was answered. */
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
}

interface Answered {
  /** The id under which the service logged the request. */
  requestId: string | undefined;
  /** For its headers. The body has been read, unless `data` is a stream. */
  response: Response;
}

export interface Success<Status extends number = number, Data = unknown> extends Answered {
  ok: true;
  status: Status;
  data: Data;
  error?: undefined;
}

export interface Failure<Reason extends ApiError = ApiError> extends Answered {
  ok: false;
  status: number;
  data?: undefined;
  error: Reason;
}

/** An answer that is not the operation's, such as a proxy's page, or a failure in `unwrap`. */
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

/** The data of a call, for code that would rather have a failure thrown. */
export async function unwrap<Result extends Success | Failure>(
  call: Result | Promise<Result>,
): Promise<Extract<Result, Success>['data']> {
  const { data, error, response } = await call;
  if (error) throw new ResponseError(`${error.code}: ${error.message}`, response, error);
  return data;
}
