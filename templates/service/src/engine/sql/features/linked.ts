import { sql } from 'kysely';
import { among } from '../conditions.js';
import type { Cells } from '../drivers/driver.js';
import { linksIn } from '../links.js';
import type { Feature, SqlRepository } from '../repository.js';
import { storedName } from '../schema.js';
import type { StoredRow } from '../table-reader.js';
import type { Transaction } from '../transaction.js';

/** Copies each list of references to its table of links, for the foreign keys and filters. */
export const linked: Feature = (Base) =>
  class extends Base {
    override async insertRows(
      transaction: Transaction,
      rows: readonly Cells[],
    ): Promise<StoredRow[]> {
      const written = await super.insertRows(transaction, rows);
      await this.#link(transaction, written, rows[0] ?? {}, false);
      return written;
    }

    override async updateRows(
      ...args: Parameters<SqlRepository['updateRows']>
    ): Promise<StoredRow[]> {
      const [transaction, , cells] = args;
      const written = await super.updateRows(...args);
      await this.#link(transaction, written, cells, true);
      return written;
    }

    async #link(
      transaction: Transaction,
      rows: StoredRow[],
      cells: Cells,
      replaces: boolean,
    ): Promise<void> {
      const { table } = this;
      const ids = rows.map(({ id }) => id);
      for (const { column } of table.references) {
        if (!column.links || !Object.hasOwn(cells, storedName(column))) continue;
        const through = sql.id(column.links.through);
        const links = linksIn(table.name, column, table.isPostgres, among(table, 'id', ids));
        // A link that stays is left alone, since inserting it again would lock its target.
        const stale = sql`delete from ${through} where ${among(table, 'row_id', ids)}
          and (row_id, target_id) not in (${links})`;
        const statements = [
          ...(replaces ? [stale] : []),
          sql`insert into ${through} (row_id, target_id) ${links} on conflict do nothing`,
        ];
        for (const statement of statements) {
          await transaction.execute(`link ${table.name}`, statement.compile(this.database.builder));
        }
      }
    }
  };
