import type { Kysely } from 'kysely';
import type { Row, Storage } from '../resources/storage.js';
import type { TableShape } from './migration.js';
import { systemQueryBuilder } from './query-builder.js';

const KEYS = '_idempotency_keys';

/** A row's id is the hash of a caller and their key. */
export const KEYS_TABLE: TableShape = {
  name: KEYS,
  columns: [
    { name: 'holder', type: 'text' },
    { name: 'entry', type: 'text' },
    { name: 'expires_at', type: 'text' },
  ],
  indexes: [{ columns: ['expires_at'] }],
};

interface KeyRow extends Row {
  /** Identifies the request that stored the key. */
  holder: string;
  /** As JSON. */
  entry: string;
  expires_at: string;
}

export class KeyTable {
  readonly #db: Kysely<{ [KEYS]: KeyRow }>;

  constructor(storage: Storage) {
    this.#db = systemQueryBuilder(storage);
  }

  async find(id: string): Promise<string | undefined> {
    const row = await this.#db
      .selectFrom(KEYS)
      .select('entry')
      .where('id', '=', id)
      .where('expires_at', '>', new Date().toISOString())
      .executeTakeFirst();
    return row?.entry;
  }

  /** Returns false if another request has the key. Waits for one that is about to commit. */
  async take(id: string, holder: string, entry: string, ttlSeconds: number): Promise<boolean> {
    const now = new Date().toISOString();
    const expires_at = new Date(Date.now() + ttlSeconds * 1000).toISOString();
    const values = { holder, entry, expires_at, created_at: now, updated_at: now };
    const taken = await this.#db
      .insertInto(KEYS)
      .values({ id, ...values })
      .onConflict((conflict) =>
        conflict
          .column('id')
          .doUpdateSet(values)
          .where((is) => is(`${KEYS}.holder`, '=', holder).or(`${KEYS}.expires_at`, '<=', now)),
      )
      .returning('id')
      .execute();
    return taken.length > 0;
  }

  async update(id: string, holder: string, entry: string): Promise<void> {
    await this.#db
      .updateTable(KEYS)
      .set({ entry })
      .where((where) => where.and({ id, holder }))
      .execute();
  }

  async removeExpired(): Promise<void> {
    const now = new Date().toISOString();
    await this.#db.deleteFrom(KEYS).where('expires_at', '<=', now).execute();
  }
}
