import { isDeepStrictEqual } from 'node:util';
import { sql } from 'kysely';
import type { HistoryEntry } from '../../resources/hooks.js';
import type { Page } from '../../resources/storage.js';
import type { Change } from '../../runtime/platform.js';
import type { Schema } from '../../schema/schema.js';
import { serialize } from '../../schema/serialize.js';
import { Shapes } from '../../schema/shape.js';
import { allOf, among, fullyDefined, type Condition } from '../conditions.js';
import type { Cells } from '../drivers/driver.js';
import type { Feature, SqlRepository } from '../repository.js';
import { ROW_COLUMNS } from '../schema.js';
import type { StoredRow } from '../table-reader.js';
import type { Transaction } from '../transaction.js';
import { insertRows } from '../writes.js';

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
    const fields = Object.keys(after).filter(
      (name) => !name.startsWith('_') && !ROW_COLUMNS.some((column) => column.name === name),
    );
    const pairs = fields.map(
      (field) =>
        [field, { from: shown(field, before?.[field]), to: shown(field, after[field]) }] as const,
    );
    return Object.fromEntries(pairs.filter(([, { from, to }]) => !isDeepStrictEqual(from, to)));
  };

  return (Base) =>
    class extends Base {
      async history(id: string, { page = 1, size = 100 } = {}): Promise<Page<HistoryEntry>> {
        const found = await this.#entries.list({ where: fullyDefined({ row_id: id }), page, size });
        const items = found.items.map(({ created_at, by, action, changes, request_id }) => ({
          at: created_at,
          by,
          action,
          changes,
          request_id,
        }));
        return { ...found, items: items as HistoryEntry[] };
      }

      async purgeHistory(): Promise<void> {
        const entries = this.#entries;
        const isGone: Condition = sql`not exists (select 1 from ${sql.id(this.table.name)} as "$row"
          where "$row".id = ${sql.id(entries.table.name)}.row_id)`;
        const condition = allOf([isGone, ...entries.matching({})]);
        await this.storage.write((transaction) =>
          entries.deleteRows(transaction, condition, 'purged'),
        );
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
        const stored = await this.lockRows(transaction, condition);
        const before = new Map(stored.map((row) => [row.id, row]));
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
        return this.storage.rowsOf(`_history_${this.table.name}`, this.scope);
      }

      async #record(
        transaction: Transaction,
        action: Action,
        rows: readonly StoredRow[],
        changes: (row: StoredRow) => object,
      ): Promise<void> {
        const { caller, requestId: request_id } = this.storage.call;
        const { table } = this.#entries;
        const cells = rows.map((row) => {
          const entry = {
            row_id: row.id,
            by: caller?.id,
            action,
            changes: changes(row),
            request_id,
          };
          // An entry has the tenant of its row, whoever wrote it.
          return {
            ...table.toCells(entry, true),
            ...(table.has('_tenant') && { _tenant: row._tenant }),
          };
        });
        await insertRows(transaction, table, cells);
      }
    };
}
