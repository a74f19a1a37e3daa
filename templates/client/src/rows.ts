// The methods that read a resource, whose results depend on what a call passes. The plain call is
// the last overload of each, which is where `InputOf` and `DataOf` find it.
import type { ApiError, Failure, Success } from './result.js';

export interface Page<Row> {
  items: Row[];
  total: number;
  page: number;
  size: number;
  pages: number;
}

export interface CursorPage<Row> {
  items: Row[];
  /** The `after` of the next page. Null on the last. */
  next: string | null;
}

/** `include` is the names that a call can pass, and `expanded` a row with those embedded. */
interface Reading {
  input: object;
  row: object;
  errors: ApiError;
  include?: string;
  expanded?: object;
}

type Result<Of extends Reading, Data> = Promise<Success<200, Data> | Failure<Of['errors']>>;
type OrUnchanged<Outcome> = Promise<Awaited<Outcome> | Success<304, undefined>>;
type Args<Input> = object extends Input ? [input?: Input] : [input: Input];

type Include<Of extends Reading> = Of extends { include: infer Name }
  ? { query: { include: Name | Name[] } }
  : never;
type After = { query: { after: string } };
type MaybeAfter = { query?: { after?: string } };
type IfNoneMatch = { ifNoneMatch: string | undefined };

export interface Get<Of extends Reading> {
  (input: Of['input'] & Include<Of> & IfNoneMatch): OrUnchanged<Result<Of, Of['expanded']>>;
  (input: Of['input'] & Include<Of>): Result<Of, Of['expanded']>;
  (input: Of['input'] & IfNoneMatch): OrUnchanged<Result<Of, Of['row']>>;
  (input: Of['input']): Result<Of, Of['row']>;
}

/** For a list that has a filter named `after`, and so no cursor. */
export interface NumberedList<Of extends Reading> {
  (input: Of['input'] & Include<Of>): Result<Of, Page<Of['expanded']>>;
  (...args: Args<Of['input']>): Result<Of, Page<Of['row']>>;
}

export interface List<Of extends Reading> {
  (input: Of['input'] & Include<Of> & After): Result<Of, CursorPage<Of['expanded']>>;
  (input: Of['input'] & Include<Of>): Result<Of, Page<Of['expanded']>>;
  (input: Of['input'] & After): Result<Of, CursorPage<Of['row']>>;
  (...args: Args<Of['input']>): Result<Of, Page<Of['row']>>;
  /** Each page in turn, by cursor. A failure is thrown as a `ResponseError`. */
  pages(input: Of['input'] & Include<Of> & MaybeAfter): AsyncGenerator<CursorPage<Of['expanded']>>;
  pages(...args: Args<Of['input'] & MaybeAfter>): AsyncGenerator<CursorPage<Of['row']>>;
}
