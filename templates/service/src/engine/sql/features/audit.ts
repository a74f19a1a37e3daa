import { isDeepStrictEqual } from 'node:util';
import type { HistoryEntry } from '../../resources/hooks.js';
import type { Page } from '../../resources/storage.js';
import type { Change } from '../../runtime/platform.js';
import type { Schema } from '../../schema/schema.js';
import { serialize } from '../../schema/serialize.js';
import { Shapes } from '../../schema/shape.js';
import { among } from '../conditions.js';
import type { Cells } from '../drivers/driver.js';
import type { Feature, SqlRepository } from '../repository.js';
import type { StoredRow } from '../table-reader.js';
import type { Transaction } from '../transaction.js';

type Action = Change['action'];

/**
 * Records each write in the table's history, in the same transaction. `secrets` has the schemas of
 * the fields with writeOnly values, which are not recorded.
 */
export function audited(secrets: Readonly<Record<string, Schema>>): Feature {
  const shapes = new Shapes({});
  const shown = (field: string, value: unknown): unknown => {
    const schema = Object.hasOwn(secrets, field) ? secrets[field] : undefined;
    if (!schema) return value ?? null;
    return schema.writeOnly ? null : (serialize(value, shapes.of(schema)) ?? null);
  };
  const changesOf = (before: Cells | undefined, after: Cells): HistoryEntry['changes'] => {
    const fields = Object.keys(after).filter((name) => !/^(_|(id|(cre|upd)ated_at)$)/.test(name));
    const pairs = fields.map(
      (field) =>
        [field, { from: shown(field, before?.[field]), to: shown(field, after[field]) }] as const,
    );
    return Object.fromEntries(pairs.filter(([, { from, to }]) => !isDeepStrictEqual(from, to)));
  };

  return (Base) =>
    class extends Base {
      async history(id: string, { page = 1, size = 100 } = {}): Promise<Page<HistoryEntry>> {
        // The entries have no tenant of their own, so they are shown by way of their row.
        const rows = this.scoped({ withDeleted: true });
        const isHidden = rows.inScope().length > 0 && !(await rows.find(id));
        const where = { row_id: { in: isHidden ? [] : [id] } };
        const found = await this.#entries.list({ where, page, size });
        const items = found.items.map(({ created_at, by, action, changes, request_id }) => ({
          at: created_at,
          by,
          action,
          changes,
          request_id,
        }));
        return { ...found, items: items as HistoryEntry[] };
      }

      override async insertRows(
        transaction: Transaction,
        rows: readonly Cells[],
      ): Promise<StoredRow[]> {
        const written = await super.insertRows(transaction, rows);
        await this.#record(transaction, 'created', written, (row) => changesOf(undefined, row));
        return written;
      }

      override async updateRows(
        ...args: Parameters<SqlRepository['updateRows']>
      ): Promise<StoredRow[]> {
        const [transaction, condition, , action] = args;
        const { table } = this;
        const select = this.database.builder
          .selectFrom(table.name)
          .select(table.selection)
          .where(condition);
        const locking = (table.isPostgres ? select.forNoKeyUpdate() : select).compile();
        const { rows } = await transaction.execute(`find ${table.name}`, locking);
        const before = new Map(rows.map((cells) => [cells.id, table.toRow(cells)]));
        const written = await super.updateRows(...args);
        await this.#record(transaction, action, written, (row) =>
          changesOf(before.get(row.id), row),
        );
        return written;
      }

      override async deleteRows(
        ...args: Parameters<SqlRepository['deleteRows']>
      ): Promise<StoredRow[]> {
        const [transaction, , action] = args;
        const rows = await super.deleteRows(...args);
        if (action === 'purged') {
          const ofRows = among(
            this.table,
            'row_id',
            rows.map(({ id }) => id),
          );
          await this.#entries.deleteRows(transaction, ofRows, action);
        } else await this.#record(transaction, action, rows, () => ({}));
        return rows;
      }

      get #entries(): SqlRepository {
        return this.storage.rowsOf(`_history_${this.table.name}`);
      }

      async #record(
        transaction: Transaction,
        action: Action,
        rows: readonly StoredRow[],
        changes: (row: StoredRow) => object,
      ): Promise<void> {
        const { caller, requestId: request_id } = this.storage.call;
        const entries = this.#entries;
        const cells = rows.map((row) => {
          const entry = {
            row_id: row.id,
            by: caller?.id,
            action,
            changes: changes(row),
            request_id,
          };
          return entries.table.toCells(entry, true);
        });
        await entries.insertRows(transaction, cells);
      }
    };
}
