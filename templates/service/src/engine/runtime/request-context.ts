import type { IncomingMessage } from 'node:http';
import type { Caller } from './caller.js';
import type { LogFields } from './logger.js';

/** As much of an operation's contract as any standard needs. */
export interface RoutedOperation {
  readonly id: string;
  readonly method: string;
  readonly path: string;
  /** As much of the operation's output as may be sent. */
  serialize(output: unknown): unknown;
}

/** Gives a remembered answer, or loads and remembers it. */
export type Cached = <Value>(load: () => Promise<Value>) => Promise<Value>;

/** The declared part of what an operation returned. */
export interface OperationOutput {
  value?: unknown;
}

export interface CommitWatcher {
  /** Runs inside each of a request's transactions, last. The operation's own has its `output`. */
  onCommit(storage: unknown, hasWritten: boolean, output?: OperationOutput): Promise<void>;
}

/** What is known about one request. Standards fill it in; without them it stays empty. */
export class RequestContext {
  requestId: string | undefined;
  /** The operation that the method and path lead to. Unset for a hand-written route. */
  operation: RoutedOperation | undefined;
  caller: Caller | undefined;
  /** Aborts when the request has run out of time. */
  signal: AbortSignal | undefined;
  /** Set by the cache, and used by an operation once it has checked access. */
  cached: Cached | undefined;
  /** Set by idempotency for a first request, to store its key with its write. */
  commitWatcher: CommitWatcher | undefined;
  /** Set by idempotency for a repeat. It stands in for running the operation. */
  replayed: OperationOutput | undefined;
  /** Whether its successful answer goes out with no envelope. */
  isBare = false;
  /** The catalogue code that the request was answered with. */
  errorCode: string | undefined;
  /** What was thrown, if that led to the answer. */
  thrown: unknown;
  /** Added to each line that is logged for this request. */
  logFields: LogFields | undefined;
}

const CONTEXT = Symbol('request context');

export function contextOf(req: IncomingMessage): RequestContext {
  return ((req as { [CONTEXT]?: RequestContext })[CONTEXT] ??= new RequestContext());
}
