import { setMaxListeners } from 'node:events';
import type { Kysely } from 'kysely';
import type { Database, Storage, StorageCall } from '../resources/storage.js';
import type { Change, Platform } from '../runtime/platform.js';
import { ServiceError } from '../runtime/service-error.js';
import { kyselyOver, type AnyTables, type Driver } from './drivers/driver.js';
import type { DatabaseSchema } from './migrator/state.js';
import { SqlRepository } from './repository.js';
import { SqlStorage } from './sql-storage.js';
import { StoredTable } from './stored-table.js';

/** What all requests and jobs share: the driver, the tables and the storage interceptors. */
export class SqlDatabase implements Database {
  /** For compiling queries only. */
  readonly builder: Kysely<AnyTables>;
  readonly isPostgres: boolean;
  readonly poolSize?: number;
  readonly #tables: Map<string, StoredTable>;
  readonly #repositories = new Map<string, typeof SqlRepository>();

  constructor(
    readonly platform: Platform,
    readonly driver: Driver,
    { tables, features = {} }: DatabaseSchema,
  ) {
    this.builder = kyselyOver(driver, (query) => driver.read(query));
    this.isPostgres = driver.name === 'postgres';
    this.poolSize = driver.poolSize;
    this.#tables = new Map(
      tables.map((each) => [each.name, new StoredTable(each, this.isPostgres)]),
    );
    for (const [table, own] of Object.entries(features)) {
      this.#repositories.set(
        table,
        own.reduce((Base, extend) => extend(Base), SqlRepository),
      );
    }
  }

  storageFor(call: StorageCall): Storage {
    return new SqlStorage(this, call);
  }

  get tables(): StoredTable[] {
    return [...this.#tables.values()];
  }

  repositoryClass(table: string): typeof SqlRepository {
    return this.#repositories.get(table) ?? SqlRepository;
  }

  table(name: string): StoredTable {
    const table = this.#tables.get(name);
    if (!table) throw new TypeError(`There is no table named ${name}`);
    return table;
  }

  membersOf(table: StoredTable): StoredTable | undefined {
    return this.#tables.get(`_members_${table.name}`);
  }

  /** Runs `work` inside the storage interceptors, which see driver errors as catalogue errors. */
  step<Value>(
    { operationId, signal }: StorageCall,
    name: string,
    repeatable: boolean,
    work: (signal?: AbortSignal) => Promise<Value>,
  ): Promise<Value> {
    if (signal?.aborted) return Promise.reject(signal.reason);
    // A call may have any number of steps waiting at once, which Node would report as a leak.
    if (signal) setMaxListeners(0, signal);
    return this.platform.run({ kind: 'storage', name, operationId, repeatable, signal }, (inner) =>
      work(inner).catch((error: unknown) => {
        throw this.translate(error);
      }),
    );
  }

  /** Runs commit listeners and tasks. The data is committed, so their errors are only logged. */
  async notify(
    { requestId }: StorageCall,
    changes: readonly Change[] | undefined,
    tasks: readonly (() => Promise<void>)[],
  ): Promise<void> {
    const listeners = changes
      ? this.platform.commitListeners.map((listener) => () => listener(changes, requestId))
      : [];
    for (const task of [...listeners, ...tasks]) {
      try {
        await task();
      } catch (err) {
        this.platform.logger.error({ err }, 'a task that follows a commit failed');
      }
    }
  }

  translate(cause: unknown): unknown {
    const classified = this.driver.classify(cause);
    if (!classified) return cause;
    if (classified.kind === 'transient') {
      return new ServiceError({ code: 'service/unavailable' }, { cause });
    }
    const details =
      classified.kind === 'unique'
        ? this.tables
            .flatMap((table) => table.uniqueFields(classified.index))
            .map((field) => ({ in: 'body' as const, field, message: 'is already taken' }))
        : undefined;
    return new ServiceError({ code: 'resource/conflict', details }, { cause });
  }
}
