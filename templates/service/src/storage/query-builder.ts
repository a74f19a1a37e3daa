import type { CompiledQuery, Kysely } from 'kysely';
import type { Storage } from '../domain/core/storage.js';
import { kyselyOver } from './engines/engine.js';
import { Session } from './session.js';

/** Kysely on the same connection and transaction as `storage`. It checks no access. */
export function queryBuilder<Tables>(storage: Storage): Kysely<Tables> {
  if (!(storage instanceof Session)) throw new TypeError('This storage is not a SQL database');
  return kyselyOver<Tables>(storage.store.engine, (query) => {
    if (onlyReads(query)) return storage.read('query', query);
    return storage.write(async (transaction) => {
      const outcome = await transaction.execute('query', query, true);
      // Which rows it wrote is unknown, but listeners still learn that something changed.
      transaction.record([]);
      return outcome;
    });
  });
}

/** When in doubt it is a write, which is never run twice. A `with` clause may hide one. */
function onlyReads({ sql }: CompiledQuery): boolean {
  return /^\s*(select|with)\b/i.test(sql) && !/\b(insert|update|delete|merge|into)\b/i.test(sql);
}
