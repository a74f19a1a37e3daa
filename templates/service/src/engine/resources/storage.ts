import type { Caller } from '../runtime/caller.js';

export interface Row {
  /** A version 7 UUID, so that ids sort in order of creation. */
  id: string;
  created_at: string;
  updated_at: string;
}

export interface Page<Item> {
  items: Item[];
  total: number;
  page: number;
  size: number;
  pages: number;
}

export interface CursorPage<Item> {
  items: Item[];
  /** The `after` of the next page. Null on the last. */
  next: string | null;
}

export interface Comparison<Value> {
  /** Also matches null, unless the value itself is null. */
  not?: Value;
  in?: readonly Value[];
  lt?: Value;
  lte?: Value;
  gt?: Value;
  gte?: Value;
  startsWith?: string;
  contains?: string;
}

type Operand<Value> = Value extends readonly string[]
  ? string
  : Extract<Value, string | number | boolean | null>;

/**
 * All conditions must match. A list of references matches an id that it holds; other arrays and
 * objects cannot be compared. An undefined value is ignored, except by `findOne` and `deleteAll`,
 * which throw.
 */
export type Where<Stored> = {
  [Field in keyof Stored]?: Operand<Stored[Field]> | Comparison<Operand<Stored[Field]>>;
};

export interface Sort<Stored> {
  field: keyof Stored & string;
  descending?: boolean;
}

export interface Query<Stored> {
  where?: Where<Stored>;
  /** Further conditions, which may be on the same fields. */
  and?: readonly Where<Stored>[];
  /** Words that the resource's `search` fields must all hold, in any letter case. */
  search?: string;
  /** Nulls always sort last, and ties sort by id like the last field. Default: oldest first. */
  sort?: Sort<Stored> | readonly Sort<Stored>[];
  /** Only rows in which the user has one of `roles`, according to the members table `table`. */
  member?: { table: string; userId: string; roles: readonly string[] };
}

export interface WriteOptions<Stored> {
  /** Throws `resource/precondition_failed` unless the row matches, as it is when it is written. */
  if?: Where<Stored>;
}

/** Which rows a repository sees. By default, those of the caller's tenant that are not deleted. */
export interface Scope {
  tenant?: string;
  acrossTenants?: boolean;
  withDeleted?: boolean;
}

export const ALL_ROWS: Scope = { acrossTenants: true, withDeleted: true };

/**
 * One table, with no access checks. A write that violates a unique field or a reference throws a
 * `ServiceError` with `resource/conflict`. Undefined values and unknown keys are not written.
 * @example
 * const task = await env.store.task.insert({ project_id: id, title: 'Plan' });
 * await env.store.task.delete(task.id);
 */
export interface Repository<Stored extends Row, Values = Omit<Stored, keyof Row>> {
  /**
   * With `lock`, other transactions that lock the row wait until this one ends.
   * @example await env.store.task.find(id, { lock: true });
   */
  find(id: string, options?: { lock?: boolean }): Promise<Stored | undefined>;
  /** @example await env.store.task.findOne({ project_id: id, status: 'doing' }); */
  findOne(where: Where<Stored>, options?: { lock?: boolean }): Promise<Stored | undefined>;
  /** @example await env.store.task.findAll({ where: { priority: { gte: 4 } }, limit: 10 }); */
  findAll(query?: Query<Stored> & { limit?: number; offset?: number }): Promise<Stored[]>;
  /** @example await env.store.task.list({ sort: { field: 'priority' }, page: 1, size: 20 }); */
  list(query: Query<Stored> & { page: number; size: number }): Promise<Page<Stored>>;
  /** @example const { items, next } = await env.store.task.listAfter({ after, size: 100 }); */
  listAfter(query: Query<Stored> & { after?: string; size: number }): Promise<CursorPage<Stored>>;
  /** @example await env.store.task.count({ status: { not: 'done' } }); */
  count(where?: Where<Stored>): Promise<number>;
  /** An omitted column gets its field's default, or else null. */
  insert(values: Values): Promise<Stored>;
  /** Stores all of the rows or none, and returns them in the same order. */
  insertMany(rows: readonly Values[]): Promise<Stored[]>;
  /**
   * Throws `resource/not_found` if the row does not exist.
   * @example await env.store.task.update(id, { status: 'done' }, { if: { updated_at } });
   */
  update(id: string, changes: Partial<Values>, options?: WriteOptions<Stored>): Promise<Stored>;
  delete(id: string, options?: WriteOptions<Stored>): Promise<void>;
  /** @example await env.store.task.deleteAll({ status: { in: ['doing', 'done'] } }); */
  deleteAll(where: Where<Stored>): Promise<void>;
}

/** The stored data, as one request or job sees it. */
export interface Storage {
  /** Whether it is in a transaction that has run a statement. */
  readonly hasBegun: boolean;
  repository<Stored extends Row, Values = Omit<Stored, keyof Row>>(
    table: string,
    scope?: Scope,
  ): Repository<Stored, Values>;
  /**
   * Commits if `work` resolves to a value that `keep` accepts, and rolls back otherwise. It takes
   * no connection until `work` first touches storage. Inside another one, it is a savepoint.
   */
  transaction<Value>(
    work: (storage: Storage) => Promise<Value>,
    keep: (value: Value) => boolean,
  ): Promise<Value>;
  /** Runs `task` just before the commit, or in its own transaction if there is none. */
  beforeCommit(task: (storage: Storage) => Promise<void>): Promise<void>;
  /** Runs `task` once the transaction has committed, or at once if there is none. */
  afterCommit(task: () => Promise<void>): Promise<void>;
}

/** The request or job that storage is used for. */
export interface StorageCall {
  readonly operationId?: string;
  readonly requestId?: string;
  readonly caller?: Caller;
  readonly logFields?: Record<string, unknown>;
  /** Keeps its statements out of the debug log. For background polling. */
  readonly quiet?: boolean;
  /** Once it aborts, an open transaction rolls back and further calls throw its reason. */
  readonly signal?: AbortSignal;
  /** Runs inside each transaction just before it commits, and receives its result. */
  readonly onCommit?: (storage: Storage, result: unknown, hasWritten: boolean) => Promise<void>;
}

export interface Database {
  /** Undefined for SQLite, which has no connection pool. */
  readonly poolSize?: number;
  storageFor(call: StorageCall): Storage;
}
