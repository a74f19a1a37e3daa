import { Kysely, type CompiledQuery, type Dialect, type QueryResult } from 'kysely';

export interface Statement {
  sql: string;
  parameters: readonly unknown[];
}

export type Cells = Record<string, unknown>;
export type Outcome = QueryResult<Cells>;
export type Execute = (statement: Statement) => Promise<Outcome>;

/** How long a migration waits for others to let go of the database. */
export const MIGRATION_WAIT_MS = 600_000;

/** One open transaction. After `commit` or `rollback` it refuses statements. */
export interface Connection {
  execute(statement: Statement, signal?: AbortSignal): Promise<Outcome>;
  /** Like `execute`, but a broken constraint leaves the transaction usable. */
  attempt(statement: Statement, signal?: AbortSignal): Promise<Outcome>;
  commit(): Promise<void>;
  /** Never rejects, and does nothing once the transaction has ended. */
  rollback(): Promise<void>;
}

export type Fault =
  { kind: 'transient' } | { kind: 'reference' } | { kind: 'unique'; index: string };

/** What differs between the databases. */
export interface Driver {
  readonly name: 'sqlite' | 'postgres';
  readonly dialect: Omit<Dialect, 'createDriver'>;
  readonly poolSize?: number;
  /** Sees what is committed, and waits for no transaction. */
  read(statement: Statement, signal?: AbortSignal): Promise<Outcome>;
  /** `row` names the first row that the transaction will lock, if that is known. */
  begin(signal?: AbortSignal, row?: string): Promise<Connection>;
  /** Runs `work` in a transaction, while no other instance migrates. */
  migrating(work: (execute: Execute) => Promise<void>): Promise<void>;
  classify(error: unknown): Fault | undefined;
  close(): Promise<void>;
}

/** Kysely's view of tables whose columns are known only at run time. */
export type AnyTables = Record<string, Cells>;

export function plain(sql: string): Statement {
  return { sql, parameters: [] };
}

export function transactionEnded(): Error {
  return new Error('The transaction has ended. Await every storage call that is made inside it.');
}

/** A Kysely that owns no connection: it hands each query to `execute`. */
export function kyselyOver<Tables = AnyTables>(
  engine: Driver,
  execute: (query: CompiledQuery) => Promise<Outcome>,
): Kysely<Tables> {
  const nothing = (): Promise<void> => Promise.resolve();
  const refuse = (): never => {
    throw new Error('Use storage.transaction() for a transaction, and pages in place of a stream.');
  };
  const connection = {
    executeQuery: <Result>(query: CompiledQuery) => execute(query) as Promise<QueryResult<Result>>,
    streamQuery: refuse,
  };
  const driver = {
    init: nothing,
    acquireConnection: () => Promise.resolve(connection),
    releaseConnection: nothing,
    beginTransaction: refuse,
    commitTransaction: refuse,
    rollbackTransaction: refuse,
    destroy: nothing,
  };
  return new Kysely({ dialect: { ...engine.dialect, createDriver: () => driver } });
}
