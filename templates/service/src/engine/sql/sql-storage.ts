import { setMaxListeners } from 'node:events';
import type { Kysely } from 'kysely';
import type { StorageCall } from '../resources/storage.js';
import type { Change, Platform } from '../runtime/platform.js';
import { ServiceError, type FieldProblem } from '../runtime/service-error.js';
import { kyselyOver, type AnyTables, type Driver } from './drivers/driver.js';
import type { TableDefinition } from './schema.js';
import { StoredTable } from './stored-table.js';

export function conflict(details?: FieldProblem[], cause?: unknown): ServiceError {
  return new ServiceError({ code: 'resource/conflict', details }, { cause });
}

/** What all calls share: the database, its tables, and the platform that wraps each step. */
export class SqlStorage {
  /** For compiling queries only. */
  readonly builder: Kysely<AnyTables>;
  readonly #tables: Map<string, StoredTable>;

  constructor(
    readonly platform: Platform,
    readonly engine: Driver,
    tables: readonly TableDefinition[],
  ) {
    this.builder = kyselyOver(engine, (query) => engine.read(query));
    this.#tables = new Map(tables.map((table) => [table.name, new StoredTable(table)]));
  }

  table(name: string): StoredTable {
    const table = this.#tables.get(name);
    if (!table) throw new TypeError(`There is no table named ${name}`);
    return table;
  }

  membersOf(table: StoredTable): StoredTable | undefined {
    return this.#tables.get(`_members_${table.name}`);
  }

  /** Runs `work` inside the storage interceptors, which see faults as catalogue errors. */
  step<Value>(
    { operationId, signal }: StorageCall,
    name: string,
    repeatable: boolean,
    work: (signal?: AbortSignal) => Promise<Value>,
  ): Promise<Value> {
    if (signal?.aborted) return Promise.reject(signal.reason);
    // A call may have any number of steps waiting at once, which Node would take for a leak.
    if (signal) setMaxListeners(0, signal);
    return this.platform.run({ kind: 'storage', name, operationId, repeatable, signal }, (inner) =>
      work(inner).catch((error: unknown) => {
        throw this.translate(error);
      }),
    );
  }

  /** The data is committed by now, so a failure here must not tell the caller otherwise. */
  async announce(
    changes: readonly Change[] | undefined,
    tasks: readonly (() => Promise<void>)[],
  ): Promise<void> {
    const listeners = changes
      ? this.platform.commitListeners.map((listener) => () => listener(changes))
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
    const fault = this.engine.classify(cause);
    if (!fault) return cause;
    if (fault.kind === 'transient') {
      return new ServiceError({ code: 'service/unavailable' }, { cause });
    }
    if (fault.kind === 'reference') return conflict(undefined, cause);
    const fields = [...this.#tables.values()].flatMap((table) => table.uniqueFields(fault.index));
    return conflict(
      fields.map((field) => ({ in: 'body', field, message: 'is already taken' })),
      cause,
    );
  }
}
