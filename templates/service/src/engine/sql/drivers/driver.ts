import { Kysely, type CompiledQuery, type Dialect, type QueryResult } from 'kysely';
import type { Logger } from '../../runtime/logger.js';

export interface Statement {
  sql: string;
  parameters: readonly unknown[];
}

export type Cells = Record<string, unknown>;
export type Outcome = QueryResult<Cells>;
export type Execute = (statement: Statement) => Promise<Outcome>;

/** How long a migration waits for database locks. */
export const MIGRATION_WAIT_MS = 600_000;

/** One open transaction. After `commit` or `rollback` it rejects statements. */
export interface Connection {
  execute(statement: Statement, signal?: AbortSignal): Promise<Outcome>;
  /** Like `execute`, but a constraint violation leaves the transaction usable. */
  attempt(statement: Statement, signal?: AbortSignal): Promise<Outcome>;
  commit(): Promise<void>;
  /** Never rejects, and does nothing once the transaction has ended. */
  rollback(): Promise<void>;
}

export type ClassifiedError =
  { kind: 'transient' } | { kind: 'reference' } | { kind: 'unique'; index: string };

/** The interface over SQLite and PostgreSQL. Statements are logged to `log`, if given. */
export interface Driver {
  readonly name: 'sqlite' | 'postgres';
  readonly dialect: Omit<Dialect, 'createDriver'>;
  readonly poolSize?: number;
  /** Reads committed data, without waiting for any transaction. */
  read(statement: Statement, signal?: AbortSignal, log?: Logger): Promise<Outcome>;
  /** `row` names the first row that the transaction will lock, if that is known. */
  begin(signal?: AbortSignal, row?: string, log?: Logger): Promise<Connection>;
  /** Runs `work` in a transaction, while no other instance migrates. */
  migrating(work: (execute: Execute) => Promise<void>, log?: Logger): Promise<void>;
  classify(error: unknown): ClassifiedError | undefined;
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

/** A Kysely that has no connection of its own: it passes each query to `execute`. */
export function kyselyOver<Tables = AnyTables>(
  driver: Driver,
  execute: (query: CompiledQuery) => Promise<Outcome>,
): Kysely<Tables> {
  const nothing = (): Promise<void> => Promise.resolve();
  const unsupported = (): never => {
    throw new Error('Use storage.transaction() for a transaction, and paging instead of a stream.');
  };
  const connection = {
    executeQuery: <Result>(query: CompiledQuery) => execute(query) as Promise<QueryResult<Result>>,
    streamQuery: unsupported,
  };
  const adapter = {
    init: nothing,
    acquireConnection: () => Promise.resolve(connection),
    releaseConnection: nothing,
    beginTransaction: unsupported,
    commitTransaction: unsupported,
    rollbackTransaction: unsupported,
    destroy: nothing,
  };
  return new Kysely({ dialect: { ...driver.dialect, createDriver: () => adapter } });
}
