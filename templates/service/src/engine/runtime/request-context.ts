import type { IncomingMessage } from 'node:http';
import type { Caller } from './caller.js';
import type { ErrorBody, FormatError } from './error-catalogue.js';
import type { LogFields } from './logger.js';

/** The part of an operation's contract that standards need. */
export interface RoutedOperation {
  readonly id: string;
  readonly method: string;
  readonly path: string;
  /** Whether it takes its body as bytes, even one that is sent as JSON. */
  readonly readsBytes?: boolean;
  /** Drops whatever the operation's output schema does not declare. */
  serialize(output: unknown): unknown;
}

/** Returns the cached value, or loads and caches it. */
export type Cached = <Value>(load: () => Promise<Value>) => Promise<Value>;

/** What an operation returned, after `serialize`. */
export interface OperationOutput {
  value?: unknown;
}

export interface CommitWatcher {
  /** Runs last in each of a request's transactions. `output` is set for the operation's own. */
  onCommit(storage: unknown, hasWritten: boolean, output?: OperationOutput): Promise<void>;
}

/** What is known about one request. Standards fill it in; without them it stays empty. */
export class RequestContext {
  readRequestId: (() => string) | undefined;
  /** The operation that the method and path match. Unset for a hand-written route. */
  operation: RoutedOperation | undefined;
  caller: Caller | undefined;
  /** Aborts when the request has run out of time. */
  signal: AbortSignal | undefined;
  /** When it runs out of time, in milliseconds since 1970. One set earlier shortens the timeout. */
  deadline: number | undefined;
  /** By the `RequestValue` that set each. */
  values: Map<{ affectsResponse: boolean }, unknown> | undefined;
  /** Set by the cache, and used by an operation once it has checked access. */
  cached: Cached | undefined;
  /** Set by idempotency for a first request, to store its key with its write. */
  commitWatcher: CommitWatcher | undefined;
  /** Set by idempotency for a repeated request, and used instead of running the operation. */
  replayed: OperationOutput | undefined;
  /** Whether a token was issued for it. Its response must then not be stored. */
  hasTokens = false;
  /** Whether the JSON that its handler sends gets the envelope. */
  isWrapped = false;
  /** Set if errors have another format than the envelope. */
  formatError: FormatError | undefined;
  /** The error that the response has in that format. */
  formattedError: ErrorBody | undefined;
  /** The catalogue code of the error response. */
  errorCode: string | undefined;
  /** The thrown value that caused the error response. */
  thrown: unknown;
  /** Set if the service has an `onError`, until that has been told. */
  onServerError: ((thrown: unknown, status: number) => void) | undefined;
  /** Added to each line that is logged for this request. */
  logFields: LogFields | undefined;

  get requestId(): string | undefined {
    return this.readRequestId?.();
  }
}

const CONTEXT = Symbol('request context');

export function contextOf(req: IncomingMessage): RequestContext {
  return ((req as { [CONTEXT]?: RequestContext })[CONTEXT] ??= new RequestContext());
}
