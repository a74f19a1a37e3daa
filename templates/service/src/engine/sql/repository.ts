import type { Repository, Scope, Where, WriteOptions } from '../resources/storage.js';
import type { Change } from '../runtime/platform.js';
import { ServiceError, type FieldProblem } from '../runtime/service-error.js';
import { allOf, fullyDefined, type Condition } from './conditions.js';
import type { Cells } from './drivers/driver.js';
import { storedName } from './schema.js';
import { TableReader, type StoredRow } from './table-reader.js';
import type { Transaction } from './transaction.js';
import { fromCell } from './values.js';
import { insertRows, nextUpdatedAt, writeRows } from './writes.js';

/** Extends a table's repository. Those in `features/` are here only if a resource uses them. */
export type Feature = (Base: typeof SqlRepository) => typeof SqlRepository;

type Options = WriteOptions<StoredRow>;

/** Every write ends in `insertRows`, `updateRows` or `deleteRows`, which features extend. */
export class SqlRepository extends TableReader implements Repository<StoredRow, object> {
  async insert(values: object): Promise<StoredRow> {
    return (await this.#insert([values]))[0] as StoredRow;
  }

  async insertMany(rows: readonly object[]): Promise<StoredRow[]> {
    return rows.length === 0 ? [] : this.atomically((repository) => repository.#insert(rows));
  }

  async update(id: string, changes: object, options?: Options): Promise<StoredRow> {
    const cells = this.table.toCells(changes, false);
    const [row] = await this.#writeRow(id, options, async (transaction, condition) => {
      // Locking a row that this one refers to already could deadlock with that row's deletion.
      const refers = this.table.references.some(({ column }) =>
        Object.hasOwn(cells, storedName(column)),
      );
      const [stored] = refers ? await this.lockRows(transaction, condition) : [];
      await this.checkReferences(transaction, [cells], stored);
      return this.updateRows(transaction, condition, cells, 'updated');
    });
    if (!row) throw new ServiceError({ code: 'resource/not_found' });
    return row;
  }

  async delete(id: string, options?: Options): Promise<void> {
    await this.#writeRow(id, options, (...args) => this.remove(...args));
  }

  async deleteAll(where: Where<StoredRow>): Promise<void> {
    const condition = allOf(this.matching({ where: fullyDefined(where) }));
    await this.storage.write((transaction) => {
      if (typeof where.id === 'string') transaction.firstRow ??= where.id;
      return this.remove(transaction, condition);
    });
  }

  /** The rows before an update. They are locked in order, so that writers do not deadlock. */
  async lockRows(transaction: Transaction, condition: Condition): Promise<StoredRow[]> {
    const { table } = this;
    const select = this.database.builder
      .selectFrom(table.name)
      .select(table.selection)
      .where(condition);
    const locking = table.isPostgres ? select.orderBy('id').forNoKeyUpdate() : select;
    const { rows } = await transaction.execute(`find ${table.name}`, locking.compile());
    return rows.map((cells) => table.toRow(cells) as StoredRow);
  }

  insertRows(transaction: Transaction, rows: readonly Cells[]): Promise<StoredRow[]> {
    return insertRows(transaction, this.table, rows);
  }

  updateRows(
    transaction: Transaction,
    condition: Condition,
    cells: Cells,
    action: Change['action'],
  ): Promise<StoredRow[]> {
    const { table } = this;
    const update = this.database.builder
      .updateTable(table.name)
      .set({ ...cells, updated_at: nextUpdatedAt(table) })
      .where(condition)
      .returning(table.selection);
    return writeRows(transaction, table, action, update.compile(), table.touchesUnique(cells));
  }

  async deleteRows(
    transaction: Transaction,
    condition: Condition,
    action: Change['action'],
  ): Promise<StoredRow[]> {
    const { table, database } = this;
    const { builder } = database;
    const members = database.membersOf(table);
    // Members would cascade, but listeners need them to know who could read the row.
    if (members) {
      const rows = builder.selectFrom(table.name).select('id').where(condition);
      const memberships = builder
        .deleteFrom(members.name)
        .where('row_id', 'in', table.isPostgres ? rows.forUpdate() : rows)
        .returning(members.selection);
      await writeRows(transaction, members, action, memberships.compile());
    }
    const rows = builder.deleteFrom(table.name).where(condition).returning(table.selection);
    return writeRows(transaction, table, action, rows.compile());
  }

  /** The database would reject these too, but only at the commit and without naming the field. */
  async checkReferences(
    transaction: Transaction,
    rows: readonly Cells[],
    stored?: StoredRow,
  ): Promise<void> {
    const details: FieldProblem[] = [];
    for (const { column, target } of this.table.references) {
      const name = storedName(column);
      const written = rows.filter((cells) => Object.hasOwn(cells, name));
      const known = new Set<unknown>([stored?.[column.name]].flat());
      const all = new Set(written.flatMap((cells) => fromCell(column, cells[name]) ?? []));
      const ids = [...all].filter((id) => !known.has(id));
      if (ids.length === 0) continue;
      const targets = this.storage.rowsOf(target, { ...this.scope, withDeleted: false });
      if ((await targets.keep(transaction, ids)).length === ids.length) continue;
      details.push({ in: 'body', field: column.name, message: 'refers to nothing that exists' });
    }
    if (details.length > 0) throw new ServiceError({ code: 'resource/conflict', details });
  }

  /** What `delete` and `deleteAll` do. */
  protected async remove(transaction: Transaction, condition: Condition): Promise<void> {
    await this.deleteRows(transaction, condition, 'deleted');
  }

  protected scoped(scope: Scope): this {
    return this.storage.rowsOf(this.table.name, { ...this.scope, ...scope }) as this;
  }

  /** For several statements that may conflict: a caller who catches that is left with none. */
  protected atomically<Value>(work: (repository: this) => Promise<Value>): Promise<Value> {
    return this.storage.transaction(
      (storage) => work(storage.rowsOf(this.table.name, this.scope) as this),
      () => true,
    );
  }

  #insert(values: readonly object[]): Promise<StoredRow[]> {
    const rows = values.map((each) => this.table.toCells(each, true));
    return this.storage.write(async (transaction) => {
      await this.checkReferences(transaction, rows);
      return this.insertRows(transaction, rows);
    });
  }

  #writeRow<Value>(
    id: string,
    options: Options | undefined,
    write: (transaction: Transaction, condition: Condition) => Promise<Value>,
  ): Promise<Value> {
    const condition = allOf(this.matching({ where: fullyDefined({ id }) }));
    const expected = options?.if && fullyDefined(options.if);
    return this.storage.write((transaction) => {
      transaction.firstRow ??= id;
      return transaction.rowWrite.hold(async () => {
        if (expected) await this.#expect(transaction, condition, expected);
        return write(transaction, condition);
      });
    });
  }

  async #expect(
    transaction: Transaction,
    condition: Condition,
    expected: Where<StoredRow>,
  ): Promise<void> {
    if ((await this.lockRows(transaction, condition)).length === 0) return;
    const matching = allOf([condition, ...this.matching({ where: expected })]);
    if ((await this.lockRows(transaction, matching)).length > 0) return;
    throw new ServiceError({ code: 'resource/precondition_failed' });
  }
}
