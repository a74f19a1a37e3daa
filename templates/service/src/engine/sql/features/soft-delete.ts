import { sql } from 'kysely';
import { v7 as uuidV7 } from 'uuid';
import { conflict, notFound } from '../../resources/common-errors.js';
import type { Where } from '../../resources/storage.js';
import { ServiceError } from '../../runtime/service-error.js';
import { allOf, among, fullyDefined, type Condition } from '../conditions.js';
import type { Feature, SqlRepository } from '../repository.js';
import type { StoredRow } from '../table-reader.js';
import type { Transaction } from '../transaction.js';
import { Dependents } from './dependents.js';

const LIVE: Condition = sql`_deleted_at is null`;

/** For a table whose rows can be hidden, by their own deletion or by that of another row. */
export const hidesDeleted: Feature = (Base) =>
  class extends Base {
    withDeleted(): this {
      return this.scoped({ withDeleted: true });
    }

    protected override inScope(): Condition[] {
      return this.scope.withDeleted ? super.inScope() : [...super.inScope(), LIVE];
    }
  };

/** Makes a delete hide rows. Those that are hidden together share a `_deletion`. */
export const softDeleting: Feature = (Base) =>
  class extends hidesDeleted(Base) {
    restore(id: string): Promise<StoredRow> {
      return this.scoped({ withDeleted: true }).atomically(async (rows) => {
        const row = await rows.find(id, { lock: true });
        if (!row) throw new ServiceError(notFound());
        if (row._deletion === null) return row;
        await rows.storage.write((transaction) => rows.#restore(transaction, row));
        return (await rows.find(id)) as StoredRow;
      });
    }

    async purge(where: Where<StoredRow>): Promise<void> {
      const chosen = this.scoped({ withDeleted: true }).matching({ where: fullyDefined(where) });
      const condition = allOf([...chosen, sql`_deleted_at is not null`]);
      await this.storage.write(async (transaction) => {
        const rows = await Dependents.of(this.storage, transaction, this.table, condition);
        await rows.delete('purged');
      });
    }

    protected override async remove(transaction: Transaction, condition: Condition): Promise<void> {
      const found = await Dependents.of(this.storage, transaction, this.table, condition, [LIVE]);
      if (await found.isRestricted()) throw new ServiceError(conflict());
      await found.clearReferences();
      const cells = { _deleted_at: new Date().toISOString(), _deletion: uuidV7() };
      for (const [rows, hidden] of found.tables) {
        await rows.updateRows(transaction, hidden, cells, 'deleted');
      }
    }

    async #restore(transaction: Transaction, { id, _deletion }: StoredRow): Promise<void> {
      const { storage, table } = this;
      const together: Condition = sql`_deletion = ${_deletion}`;
      const found = await Dependents.of(storage, transaction, table, among(table, 'id', [id]), [
        together,
      ]);
      const cells = { _deleted_at: null, _deletion: null };
      const restored: [SqlRepository, StoredRow[]][] = [];
      for (const [rows, hidden] of found.tables.toReversed()) {
        restored.push([rows, await rows.updateRows(transaction, hidden, cells, 'restored')]);
      }
      // What they refer to may have been deleted since.
      for (const [repository, rows] of restored) {
        await repository.checkReferences(
          transaction,
          rows.map((row) => repository.table.toCells(row, false)),
        );
      }
    }
  };
