export interface FieldProblem {
  in: 'path' | 'query' | 'header' | 'cookie' | 'body';
  field: string;
  message: string;
  /** For machines, such as `too_long`. In a 422, one that is left out becomes `invalid`. */
  code?: string;
}

/** An error of the catalogue, as data. Its status and wording are looked up by its code. */
export interface CodedError<Code extends string = string> {
  readonly code: Code;
  /** Fills the message's placeholders, and is sent as the one entry of `details`. */
  readonly payload?: object;
  readonly details?: readonly unknown[];
  /** Seconds after which trying again may help. */
  readonly retryAfter?: number;
}

/** Throws a catalogue error where a `Result` cannot be returned. */
export class ServiceError extends Error {
  /** Set at start. */
  static catalogue: Readonly<Record<string, { status: number }>> = {};

  override readonly name = 'ServiceError';
  /** Error trackers treat an error with no status as a 500. */
  readonly status: number | undefined;

  constructor(
    readonly error: CodedError,
    options?: ErrorOptions,
  ) {
    super(error.code, options);
    this.status = ServiceError.catalogue[error.code]?.status;
  }
}

export function invalid(problems: readonly FieldProblem[]): CodedError<'validation/failed'> {
  const details = problems.map((problem) => ({ ...problem, code: problem.code ?? 'invalid' }));
  return { code: 'validation/failed', details };
}

/** Fails the whole request, even in a batch, where other errors fail only their item. */
export class RequestError extends ServiceError {}
