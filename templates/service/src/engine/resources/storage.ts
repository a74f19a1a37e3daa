export interface Row {
  /** A version 7 UUID, so that ids sort in the order in which the rows were made. */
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

export interface Comparison<Value> {
  /** Also matches null, unless the value itself is null. */
  not?: Value;
  in?: readonly Value[];
  lt?: Value;
  lte?: Value;
  gt?: Value;
  gte?: Value;
}

/**
 * Every condition must hold. Arrays and objects cannot be compared. An undefined value sets no
 * condition, except that `findOne` and `deleteAll` refuse it.
 */
export type Where<Stored> = {
  [Field in keyof Stored]?:
    | Extract<Stored[Field], string | number | boolean | null>
    | Comparison<Extract<Stored[Field], string | number | boolean | null>>;
};

export interface Query<Stored> {
  where?: Where<Stored>;
  /** Nulls come last either way, and ties go by id, in the same direction. Default: oldest first. */
  sort?: { field: keyof Stored & string; descending?: boolean };
  /** Only rows that `table` gives this user one of `roles` in. */
  member?: { table: string; userId: string; roles: readonly string[] };
}

/**
 * One table. It checks no access. A write that breaks a unique field or a reference throws a
 * `ServiceError` with `resource/conflict`. Keys that are undefined or name no column are not written.
 */
export interface Repository<Stored extends Row, Values = Omit<Stored, keyof Row>> {
  /** With `lock`, other transactions that lock the row wait until this one ends. */
  find(id: string, options?: { lock?: boolean }): Promise<Stored | undefined>;
  findOne(where: Where<Stored>, options?: { lock?: boolean }): Promise<Stored | undefined>;
  findAll(query?: Query<Stored> & { limit?: number }): Promise<Stored[]>;
  list(query: Query<Stored> & { page: number; size: number }): Promise<Page<Stored>>;
  count(where?: Where<Stored>): Promise<number>;
  /** A column that is left out gets its field's default, or else null. */
  insert(values: Values): Promise<Stored>;
  /** Throws `resource/not_found` if the row is gone. */
  update(id: string, changes: Partial<Values>): Promise<Stored>;
  delete(id: string): Promise<void>;
  deleteAll(where: Where<Stored>): Promise<void>;
}

/** The stored data, as one request or job sees it. */
export interface Storage {
  repository<Stored extends Row, Values = Omit<Stored, keyof Row>>(
    table: string,
  ): Repository<Stored, Values>;
  /**
   * Commits if `work` resolves to a value that `keep` accepts, and rolls back otherwise. It takes
   * no connection until `work` first touches storage. Inside another one, it is a savepoint.
   */
  transaction<Value>(
    work: (storage: Storage) => Promise<Value>,
    keep: (value: Value) => boolean,
  ): Promise<Value>;
  /** Runs `task` as the transaction's last work, or in a transaction of its own if there is none. */
  beforeCommit(task: (storage: Storage) => Promise<void>): Promise<void>;
  /** Runs `task` once the transaction has committed, or at once if there is none. */
  afterCommit(task: () => Promise<void>): Promise<void>;
}

/** The request or job that storage is used for. */
export interface StorageCall {
  readonly operationId?: string;
  /** Once it aborts, an open transaction rolls back and further calls throw its reason. */
  readonly signal?: AbortSignal;
  /** Runs inside each transaction that is about to commit, and is given that one's result. */
  readonly onCommit?: (storage: Storage, result: unknown, hasWritten: boolean) => Promise<void>;
}

export interface Database {
  /** Unset if there is no pool that open transactions could use up. */
  readonly poolSize?: number;
  storageFor(call: StorageCall): Storage;
}
