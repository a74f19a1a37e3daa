import type { DataMigration } from '../../storage/migration.js';
import type { Tables } from '../../storage/migrations/0002-replace-guilder.js';

// The Caribbean guilder (XCG) replaced the Antillean one (ANG) at par. Issued invoices must stay
// as they were sent, so only drafts change.
export const migration: DataMigration<Tables> = {
  compatible: true,
  async run(db) {
    await db
      .updateTable('invoice')
      // A new `updated_at` is a new ETag, so a client cannot write its old copy back.
      .set({ currency: 'XCG', updated_at: new Date().toISOString() })
      .where('currency', '=', 'ANG')
      .where('status', '=', 'draft')
      .execute();
  },
};
