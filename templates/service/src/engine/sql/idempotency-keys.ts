import type { Kysely } from 'kysely';
import type { Row, Storage } from '../resources/storage.js';
import type { TableShape } from './migration.js';
import { systemQueryBuilder } from './query-builder.js';

/** A row's id is the hash of a caller and their key. */
export const KEYS_TABLE: TableShape = {
  name: '_idempotency_keys',
  columns: [
    { name: 'holder', type: 'text' },
    { name: 'entry', type: 'text' },
    { name: 'expires_at', type: 'text' },
  ],
  indexes: [{ columns: ['expires_at'] }],
};

interface KeyRow extends Row {
  /** Tells the request that stored the key from any other. */
  holder: string;
  /** As JSON. */
  entry: string;
  expires_at: string;
}

export class KeyTable {
  readonly #db: Kysely<{ _idempotency_keys: KeyRow }>;

  constructor(storage: Storage) {
    this.#db = systemQueryBuilder(storage);
  }

  async find(id: string): Promise<string | undefined> {
    const row = await this.#db
      .selectFrom('_idempotency_keys')
      .select('entry')
      .where('id', '=', id)
      .where('expires_at', '>', new Date().toISOString())
      .executeTakeFirst();
    return row?.entry;
  }

  /** False if another request holds the key. It waits for one that is about to commit. */
  async take(id: string, holder: string, entry: string, ttlSeconds: number): Promise<boolean> {
    const now = new Date().toISOString();
    const expires_at = new Date(Date.now() + ttlSeconds * 1000).toISOString();
    const values = { holder, entry, expires_at, created_at: now, updated_at: now };
    const taken = await this.#db
      .insertInto('_idempotency_keys')
      .values({ id, ...values })
      .onConflict((conflict) =>
        conflict
          .column('id')
          .doUpdateSet(values)
          .where((is) =>
            is('_idempotency_keys.holder', '=', holder).or(
              '_idempotency_keys.expires_at',
              '<=',
              now,
            ),
          ),
      )
      .returning('id')
      .execute();
    return taken.length > 0;
  }

  async update(id: string, holder: string, entry: string): Promise<void> {
    await this.#db
      .updateTable('_idempotency_keys')
      .set({ entry })
      .where((where) => where.and({ id, holder }))
      .execute();
  }

  async removeExpired(): Promise<void> {
    const now = new Date().toISOString();
    await this.#db.deleteFrom('_idempotency_keys').where('expires_at', '<=', now).execute();
  }
}
