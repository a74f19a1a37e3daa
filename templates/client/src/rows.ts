// The further ways to call a resource's list and get, whose results depend on what a call passes.
// Each type is made from the plain method in `Client`.
import type { Failure, Success } from './result.js';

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

type Method = (input: never) => Promise<Success | Failure>;
type Outcome<Plain extends Method> = Awaited<ReturnType<Plain>>;
type Input<Plain extends Method> = NonNullable<Parameters<Plain>[0]>;
type Data<Plain extends Method> = Extract<Outcome<Plain>, Success>['data'];
type Item<Plain extends Method> = Data<Plain> extends Page<infer Row> ? Row : never;
type Result<Plain extends Method, Value, Other = never> = Promise<
  Success<200, Value> | Other | Extract<Outcome<Plain>, Failure>
>;

/** The list's input, with several fields to sort by. */
type Sorted<Plain extends Method> =
  Input<Plain> extends { query?: infer Query extends { sort?: string } }
    ? Omit<Input<Plain>, 'query'> & {
        query?: Omit<Query, 'sort'> & { sort?: Query['sort'] | NonNullable<Query['sort']>[] };
      }
    : never;

type Include<Name> = [Name] extends [never] ? never : { query: { include: Name | Name[] } };
type After = { query: { after: string } };
type MaybeAfter = { query?: { after?: string } };
type IfNoneMatch = { ifNoneMatch: string | undefined };
type Unchanged = Success<304, undefined>;
type Args<Given> = object extends Given ? [input?: Given] : [input: Given];

/** `Name` is what `include` takes, and `Expanded` a row with those embedded. */
export interface Get<Plain extends Method, Name = never, Expanded = never> {
  (input: Input<Plain> & Include<Name> & IfNoneMatch): Result<Plain, Expanded, Unchanged>;
  (input: Input<Plain> & Include<Name>): Result<Plain, Expanded>;
  (input: Input<Plain> & IfNoneMatch): Result<Plain, Data<Plain>, Unchanged>;
}

/** Alone, it is for a list that has a filter named `after`, and so no cursor. */
export interface NumberedList<Plain extends Method, Name = never, Expanded = never> {
  (input: Sorted<Plain> & Include<Name>): Result<Plain, Page<Expanded>>;
  (input: Sorted<Plain>): Result<Plain, Data<Plain>>;
}

export type List<Plain extends Method, Name = never, Expanded = never> = {
  (input: Sorted<Plain> & Include<Name> & After): Result<Plain, CursorPage<Expanded>>;
  (input: Sorted<Plain> & After): Result<Plain, CursorPage<Item<Plain>>>;
  /** Each page in turn, by cursor. A failure is thrown as a `ResponseError`. */
  pages(input: Sorted<Plain> & Include<Name> & MaybeAfter): AsyncGenerator<CursorPage<Expanded>>;
  pages(...args: Args<Sorted<Plain> & MaybeAfter>): AsyncGenerator<CursorPage<Item<Plain>>>;
} & NumberedList<Plain, Name, Expanded>;
