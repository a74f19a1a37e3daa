import type { CompiledQuery, Kysely } from 'kysely';
import type { Storage } from '../resources/storage.js';
import { kyselyOver, type Outcome } from './drivers/driver.js';
import { SqlStorage } from './sql-storage.js';
import type { Transaction } from './transaction.js';

/** Kysely on the same connection and transaction as `storage`. It checks no access. */
export function queryBuilder<Tables>(storage: Storage): Kysely<Tables> {
  return builderOn(storage, async (transaction, query) => {
    const outcome = await transaction.execute('query', query, true);
    // Which rows it wrote is unknown, but listeners still learn that something changed.
    transaction.record([]);
    return outcome;
  });
}

/** For the tables of jobs and idempotency keys, whose writes do not notify commit listeners. */
export function systemQueryBuilder<Tables>(storage: Storage): Kysely<Tables> {
  return builderOn(storage, (transaction, query) => transaction.execute('query', query));
}

function builderOn<Tables>(
  storage: Storage,
  write: (transaction: Transaction, query: CompiledQuery) => Promise<Outcome>,
): Kysely<Tables> {
  if (!(storage instanceof SqlStorage)) throw new TypeError('This storage is not a SQL database');
  return kyselyOver<Tables>(storage.database.driver, (query) =>
    onlyReads(query)
      ? storage.read('query', query)
      : storage.write((transaction) => write(transaction, query)),
  );
}

/** When in doubt, treats it as a write, which is never retried. A `with` clause may contain one. */
function onlyReads({ sql }: CompiledQuery): boolean {
  return /^\s*(select|with)\b/i.test(sql) && !/\b(insert|update|delete|merge|into)\b/i.test(sql);
}
